import { delimiter, dirname, join } from "node:path";
import { statOf } from "../util/disk.ts";
import { foldersUp } from "../util/paths.ts";
import { escapeRegExp } from "../util/text.ts";

export interface Whereabouts {
  /** The user's own tree. */
  projectRoot: string;
  root: string;
  tmp: string;
  /** The run's temporary folder, which may lie inside the user's tree. */
  scratch: string;
  /** The flag that loads the guard into a Node process. */
  guard?: string;
}

/** A git hook sets these, and they would lead a test's `git` to the user's repository. */
const GIT_LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** Under the second, `node --test` takes itself for a child and runs no file. The third is the exec step's. */
const NOT_INHERITED = new Set(["OLDPWD", "NODE_TEST_CONTEXT", "TEST_RECURSIVE"]);

/** pnpm would find that the dependencies have moved, and install them again before each script. */
const PNPM_SETTINGS = { pnpm_config_verify_deps_before_run: "false" };

/** Git must not find a repository above the copy. Root, as in a container, must trust a copy of another's files. */
function gitSettings(env: Record<string, string>, root: string, scratch: string): Record<string, string> {
  const ceiling = {
    GIT_CEILING_DIRECTORIES: [scratch, env.GIT_CEILING_DIRECTORIES ?? []].flat().join(delimiter),
  };
  if (process.getuid?.() !== 0 || statOf(root)?.uid === 0) return ceiling;
  const count = Number(env.GIT_CONFIG_COUNT ?? 0);
  return {
    ...ceiling,
    GIT_CONFIG_COUNT: String(count + 1),
    [`GIT_CONFIG_KEY_${count}`]: "safe.directory",
    [`GIT_CONFIG_VALUE_${count}`]: foldersUp(root).find((dir) => statOf(join(dir, ".git"))) ?? root,
  };
}

/** Our own environment, with every path into the project turned into the same path in the sandbox. */
export function sandboxEnv(
  { projectRoot, root, tmp, scratch, guard }: Whereabouts,
  cwd: string,
  extra: Record<string, string>,
): Record<string, string> {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !GIT_LOCATION.test(name) && !NOT_INHERITED.has(name),
  );
  const own = { PWD: cwd, INIT_CWD: cwd, TMPDIR: tmp, TMP: tmp, TEMP: tmp };
  const env: Record<string, string> = {};
  for (const [name, value = ""] of [...inherited, ...Object.entries({ ...own, ...extra })]) {
    env[name] = value.includes(scratch) ? value : movePaths(value, projectRoot, root);
  }
  if (root !== projectRoot) Object.assign(env, gitSettings(env, root, scratch), PNPM_SETTINGS);
  if (guard) env.NODE_OPTIONS = `${guard} ${env.NODE_OPTIONS ?? ""}`.trim();
  // Windows spells it `Path`.
  const pathName = Object.keys(env).findLast((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const binFolders = foldersUp(cwd).map((dir) => join(dir, "node_modules", ".bin"));
  env[pathName] = [...binFolders, env[pathName] ?? dirname(process.execPath)].join(delimiter);
  return env;
}

/** Matches the root where a path starts with it, in a variable or a command. */
export function pathsInto(root: string, platform = process.platform): RegExp {
  const end = `(?=$|[/\\\\:;,"']|\\s+[-&|])`;
  if (platform !== "win32") return new RegExp(`(?<=^|[\\s=:;,"']|file://)${escapeRegExp(root)}${end}`, "g");
  // Windows takes any case and either slash, and between the quotes of NODE_OPTIONS a backslash is doubled.
  const anySpelling = root
    .split("\\")
    .map(escapeRegExp)
    .join(String.raw`(?:\\{1,2}|/)`);
  return new RegExp(`(?<=^|[\\s=:;,"']|file:///?)${anySpelling}${end}`, "gi");
}

/** Turns the paths into one root into those into another. Each keeps its kind of separator. */
export function movePaths(text: string, from: string, to: string, platform = process.platform): string {
  return text.replace(pathsInto(from, platform), (found) =>
    platform === "win32" ? to.replaceAll("\\", found.match(/[\\/]+/g)?.at(-1) ?? "\\") : to,
  );
}
