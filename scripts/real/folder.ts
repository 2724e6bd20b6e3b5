import { statSync } from "node:fs";
import { resolve } from "node:path";
import { usageError } from "../../src/util/errors.ts";
import { isRealName, realProjects } from "./projects.ts";
import { setUpProject } from "./set-up.ts";

/** What a script's argument names: a real project, or a folder from where npm was started. */
export function folderOf(name: string | undefined): string {
  if (name && isRealName(name)) return setUpProject(name);
  const dir = name && resolve(process.env.INIT_CWD ?? ".", name);
  if (dir && statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return dir;
  const cause = name ? `"${name}" is neither a folder nor a real project.` : "No project was named.";
  throw usageError(`${cause} Give a folder, or one of: ${Object.keys(realProjects).join(", ")}.`);
}
