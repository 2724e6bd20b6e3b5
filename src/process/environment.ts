import { delimiter, dirname, join } from "node:path";
import { foldersUp } from "../util/paths.ts";
import { escapeRegExp } from "../util/text.ts";

export interface Whereabouts {
  /** The user's own tree. */
  projectRoot: string;
  root: string;
  tmp: string;
}

/** A git hook sets these, and they would lead a test's `git` to the user's repository. */
const GIT_LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** Under the second, `node --test` takes itself for a child and runs no file. The third is the exec step's. */
const NOT_INHERITED = new Set(["OLDPWD", "NODE_TEST_CONTEXT", "TEST_RECURSIVE"]);

/** Our own environment, with every path into the project turned into the same path in the sandbox. */
export function sandboxEnv(
  { projectRoot, root, tmp }: Whereabouts,
  cwd: string,
  extra: Record<string, string>,
): Record<string, string> {
  const intoProject = pathsInto(projectRoot);
  const env: Record<string, string> = {};
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (GIT_LOCATION.test(name) || NOT_INHERITED.has(name)) continue;
    env[name] = value.replace(intoProject, () => root);
  }
  Object.assign(env, { PWD: cwd, INIT_CWD: cwd, TMPDIR: tmp, TMP: tmp, TEMP: tmp }, extra);
  // Windows spells it `Path`.
  const pathName = Object.keys(env).findLast((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const binFolders = foldersUp(cwd).map((dir) => join(dir, "node_modules", ".bin"));
  env[pathName] = [...binFolders, env[pathName] ?? dirname(process.execPath)].join(delimiter);
  return env;
}

/** Matches the root where a path starts with it, in a variable or a command. */
export function pathsInto(root: string): RegExp {
  return new RegExp(`(?<=^|[\\s=:;,"']|file://)${escapeRegExp(root)}(?=$|[/\\\\:;,"']|\\s+[-&|])`, "g");
}
