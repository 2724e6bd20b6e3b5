import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { orElse } from "../../util/disk.ts";
import { isPath } from "./specifiers.ts";

/** The ways in which a reporter can have the last word. */
const failsRun = /\b(exitCode|process\.exit|getLastError)\b/;

/** Takes a reporter's name or path. A file of the project may do anything. A name that is no package is built in. */
export function mayFailRun(reporter: string, root: string): boolean {
  if (isPath(reporter)) return true;
  const text = orElse(
    () => readFileSync(createRequire(join(root, "package.json")).resolve(reporter), "utf8"),
    "",
  );
  return failsRun.test(text);
}
