import { delimiter, dirname, join } from "node:path";
import { WORKER_ID, WORKER_ID_MARK } from "../../model/service.ts";
import { statOf } from "../../util/disk.ts";
import { foldersUp } from "../../util/paths.ts";
import { escapeRegExp } from "../../util/text.ts";

export interface Whereabouts {
  /** The user's own tree. */
  projectRoot: string;
  root: string;
  tmp: string;
  /** The run's temporary folder, which may lie inside the user's tree. */
  scratch: string;
  /** The user's folders that have a private stand-in here, such as the home folder. */
  standIns?: [real: string, own: string][];
  /** Variables that name those. */
  env?: Record<string, string>;
  /** Settings for every call of git. */
  git?: [key: string, value: string][];
  /** A folder that comes last in PATH. */
  programs?: string;
  /** The flag that loads the guard into a Node process. */
  guard?: string;
  /** Counts from 1. */
  workerId?: number;
}

/** A git hook sets these, and they would lead a test's `git` to the user's repository. */
const GIT_LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** Under the second, `node --test` takes itself for a child and runs no file. The third is the exec step's. */
const NOT_INHERITED = new Set(["OLDPWD", "NODE_TEST_CONTEXT", "TEST_RECURSIVE"]);

/** Programs and preloads run from where they are installed. */
const NAMES_PROGRAMS = /^(PATH|NODE|NODE_PATH|NODE_OPTIONS|npm_(node_)?execpath|_)$/i;

/** pnpm would find that the dependencies have moved, and install them again before each script. */
const PNPM_SETTINGS = { pnpm_config_verify_deps_before_run: "false" };

/** Root, as in a container, must trust a copy of another's files. */
function gitSettings(env: Record<string, string>, { projectRoot, root, git = [] }: Whereabouts): object {
  const isAnothers = root !== projectRoot && process.getuid?.() === 0 && statOf(root)?.uid !== 0;
  const repository = (): string => foldersUp(root).find((dir) => statOf(join(dir, ".git"))) ?? root;
  const settings = [...git, ...(isAnothers ? [["safe.directory", repository()]] : [])];
  const count = Number(env.GIT_CONFIG_COUNT ?? 0);
  return Object.fromEntries(
    settings.flatMap(([key, value], at) => [
      ["GIT_CONFIG_COUNT", String(count + settings.length)],
      [`GIT_CONFIG_KEY_${count + at}`, key],
      [`GIT_CONFIG_VALUE_${count + at}`, value],
    ]),
  );
}

export const withWorkerId = (text: string, { workerId = 1 }: Whereabouts): string =>
  text.replaceAll(WORKER_ID_MARK, String(workerId));

/** Our own environment, with every path into the project or the home folder turned into the same path in the sandbox. */
export function sandboxEnv(
  where: Whereabouts,
  cwd: string,
  extra: Record<string, string>,
): Record<string, string> {
  const { projectRoot, root, tmp, scratch, guard, standIns = [], programs = [] } = where;
  const inherited = Object.entries(process.env).filter(
    ([name]) => !GIT_LOCATION.test(name) && !NOT_INHERITED.has(name),
  );
  const env: Record<string, string> = {};
  for (const [name, value = ""] of [...inherited, ...Object.entries(extra)]) {
    const moves = [[projectRoot, root] as const, ...(NAMES_PROGRAMS.test(name) ? [] : standIns)];
    // The longest comes first, since one folder may lie inside another. So may the scratch folder.
    env[name] = moves
      .sort(([a], [b]) => b.length - a.length)
      .reduce(
        (text, [from, to]) => (text.includes(scratch) ? text : movePaths(text, from, to)),
        withWorkerId(value, where),
      );
  }
  const own = {
    ...where.env,
    [WORKER_ID]: withWorkerId(WORKER_ID_MARK, where),
    PWD: cwd,
    INIT_CWD: cwd,
    TMPDIR: tmp,
    TMP: tmp,
    TEMP: tmp,
  };
  for (const [name, value] of Object.entries(own)) if (!(name in extra)) env[name] = value;
  Object.assign(env, gitSettings(env, where));
  if (root !== projectRoot) {
    // Git must not find a repository above the copy.
    const GIT_CEILING_DIRECTORIES = [scratch, env.GIT_CEILING_DIRECTORIES ?? []].flat().join(delimiter);
    Object.assign(env, { GIT_CEILING_DIRECTORIES }, PNPM_SETTINGS);
  }
  if (guard) env.NODE_OPTIONS = `${guard} ${env.NODE_OPTIONS ?? ""}`.trim();
  // Windows spells it `Path`.
  const pathName = Object.keys(env).findLast((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const binFolders = foldersUp(cwd).map((dir) => join(dir, "node_modules", ".bin"));
  env[pathName] = [binFolders, env[pathName] ?? dirname(process.execPath), programs].flat().join(delimiter);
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
