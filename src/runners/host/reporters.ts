import { createRequire } from "node:module";
import { join } from "node:path";
import { orElse } from "../../util/disk.ts";
import { isPath } from "./specifiers.ts";

/** These only write down the results. */
const writers =
  /^(jest-(junit|html-reporters?|sonar|silent-reporter|teamcity|ctrf-json-reporter|simple-dot-reporter|standard-reporter)|vitest-(sonar|github-actions|teamcity|ctrf-json)-reporter|@casualbot\/jest-sonar-reporter)$/;

/** Takes a reporter's name or path. A name that is no package is built in. Any other code may throw, or set the exit code. */
export function mayFailRun(reporter: string, root: string): boolean {
  const { resolve } = createRequire(join(root, "package.json"));
  return isPath(reporter) || (!writers.test(reporter) && orElse(() => !!resolve(reporter), false));
}
