import type { InputLogSettings } from "../trace/inputs.ts" with { "resolution-mode": "import" };
// The guard loads this in a run that uses the cache. It logs the files outside the project that a process reads,
// and whether it asks git. Like the guard, it imports none of mutest.
import type { GuardTools } from "./bounds.ts" with { "resolution-mode": "import" };
import type { GuardSettings } from "./trace-events.ts" with { "resolution-mode": "import" };

const { existsSync, openSync, writeSync }: typeof import("node:fs") = require("node:fs");
const { dirname, relative, sep }: typeof import("node:path") = require("node:path");
const { stringify } = JSON;

type Use = "content" | "existence" | "names";

/** Installed packages count through the lockfile. Caches and the kernel's files change with every run. */
const NO_INPUT = /[\\/](node_modules|\.cache)([\\/]|$)|^\/(dev|proc|sys)(\/|$)/;
const IN_GIT = /[\\/]\.git([\\/]|$)/;
const PACKAGE_MANAGER = /[\\/](npm|npx|pnpm|yarn|corepack)[^\\/]*$/;
/** mutest's own package, which a project may have linked from anywhere. */
const ownPackage = dirname(dirname(dirname(dirname(__dirname))));

const isWithin = (dir: string, path: string): boolean => path === dir || path.startsWith(dir + sep);

/** Whether the project's code makes the call, itself or through a thin wrapper. */
function isAskedByProject(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = 20;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName() ?? "");
  const files: unknown = new Error().stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return (Array.isArray(files) ? (files as string[]) : [])
    .filter(
      (file) =>
        file !== "" && !file.startsWith("node:") && !/[\\/]dist[\\/]src[\\/]run(time|ners)[\\/]/.test(file),
    )
    .slice(0, 3)
    .some((file) => !/[\\/]node_modules[\\/](?!\.vite-temp)/.test(file));
}

module.exports = function logOutside(
  { log, root, projectRoot, git }: InputLogSettings,
  { scratch, copy, watched, standIns, bounds }: GuardSettings,
  { before, beforeFs, pathIn, opensForWriting }: GuardTools,
): void {
  if (PACKAGE_MANAGER.test(process.argv[1] ?? "")) return;
  const file = openSync(log, "a");
  const logged = new Set<string>();
  /** What the process has made itself is no input. */
  const written: string[] = [];

  /** A path that moves with the project is given from its root, so that the cache works in another checkout. */
  function inputAt(path: string): string | undefined {
    const isInCopy = isWithin(copy, path);
    if (NO_INPUT.test(isInCopy ? path.slice(copy.length) : path)) return undefined;
    if (isInCopy && IN_GIT.test(path.slice(copy.length))) return git;
    if (isWithin(root, path) || written.some((start) => path.startsWith(start))) return undefined;
    if (isInCopy) return relative(root, path);
    const [real, own] = standIns.find(([, dir]) => isWithin(dir, path)) ?? [];
    if (real && own) return real + path.slice(own.length);
    if (
      [scratch, ...bounds.own].some((dir) => isWithin(dir, path)) ||
      isWithin(dirname(dirname(dirname(__dirname))), path)
    )
      return undefined;
    if (dirname(path) === ownPackage && path.endsWith("package.json")) return undefined;
    const movesAlong = root === projectRoot || watched.some((dir) => isWithin(dir, path));
    return movesAlong ? relative(projectRoot, path) || "." : path;
  }

  function read(argument: unknown, use: Use): void {
    const path = pathIn(argument);
    const found = path && inputAt(path);
    if (!path || !found) return;
    const input = found.replaceAll(sep, "/") + (use === "names" && found !== git ? "/" : "");
    // Tools look for their configs in every folder above, so of theirs only a read that succeeds counts.
    if (logged.has(input) || !((use === "content" && existsSync(path)) || isAskedByProject())) return;
    logged.add(input);
    try {
      writeSync(file, `${stringify(input)}\n`);
    } catch {
      // A full disk is reported by whatever needs it next.
    }
  }

  function wrote(argument: unknown): void {
    const path = pathIn(argument);
    if (path && inputAt(path) && !isWithin(copy, path)) written.push(path);
  }

  for (const name of ["readFile", "copyFile", "cp"]) beforeFs(name, ([path]) => read(path, "content"));
  before(process, "loadEnvFile", ([path = ".env"]) => read(path, "content"));
  for (const name of ["exists", "access", "stat", "lstat"])
    beforeFs(name, ([path]) => read(path, "existence"));
  for (const name of ["readdir", "opendir"]) beforeFs(name, ([path]) => read(path, "names"));
  for (const name of ["writeFile", "mkdtemp"]) beforeFs(name, ([path]) => wrote(path));
  beforeFs("open", ([path, flags]) => {
    if (String(flags).startsWith("w")) wrote(path);
    else if (!opensForWriting(flags) || flags === "r+") read(path, "content");
  });
};
