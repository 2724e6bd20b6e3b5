// Every Node process in a sandbox loads this first, through NODE_OPTIONS. It keeps writes away from the user's own
// files, and logs what the process is and which project files it reads. It is CommonJS and imports none of mutest,
// so that it starts quickly and leaves Node's loader of ES modules untouched.
import type { GuardSettings, TraceEvent } from "./trace-events.ts" with { "resolution-mode": "import" };

const fs: typeof import("node:fs") = require("node:fs");
const paths: typeof import("node:path") = require("node:path");
const childProcess: typeof import("node:child_process") = require("node:child_process");
const { fileURLToPath }: typeof import("node:url") = require("node:url");
const { isMainThread, threadId }: typeof import("node:worker_threads") = require("node:worker_threads");

// Tests may replace any of these.
const { copyFileSync, existsSync, lstatSync, openSync, renameSync, writeSync } = fs;
const realPathOf = fs.realpathSync.native;
const { basename, dirname, join, resolve, sep } = paths;
const { stringify } = JSON;
const { apply } = Reflect;
/** A thread with a script of its own counts as a process. Any other, such as that of loader hooks, is part of one. */
const hasOwnScript = !isMainThread && process.argv.length > 1;
const id = hasOwnScript ? `${process.pid}-${threadId}` : String(process.pid);

/** Bounds the memory of a process whose tests read ever new files. */
const REMEMBERED_READS = 50_000;
const IN_DEPENDENCY = /[\\/]node_modules[\\/]/;

/** By function, the argument that names a file whose bytes or attributes it changes, through any link. */
const CHANGE_FILE = {
  writeFile: 0,
  appendFile: 0,
  truncate: 0,
  chmod: 0,
  chown: 0,
  utimes: 0,
  copyFile: 1,
  cp: 1,
};
/** The same for those that add or remove a name in a folder. */
const CHANGE_NAME = { mkdir: 0, mkdtemp: 0, rm: 0, rmdir: 0, unlink: 0, rename: 0, link: 1, symlink: 1 };

type Log = (event: TraceEvent) => void;

/** On Windows `c:` is `C:`, and editors and shells differ on which they give. */
const folded = (path: string): string => (sep === "/" ? path : path.toLowerCase());
const isWithin = (dir: string, path: string): boolean => folded(path + sep).startsWith(folded(dir + sep));

function pathIn(argument: unknown): string | undefined {
  if (typeof argument === "string" || Buffer.isBuffer(argument)) return resolve(String(argument));
  const href = (argument as URL | undefined)?.href;
  return href?.startsWith("file:") ? fileURLToPath(href) : undefined;
}

/** Where a path leads, also when its last parts do not exist yet. */
function destinationOf(path: string): string {
  try {
    return realPathOf(path);
  } catch {
    return dirname(path) === path ? path : join(destinationOf(dirname(path)), basename(path));
  }
}

function before(owner: object, name: string, note: (args: unknown[]) => void): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return;
  Reflect.set(
    owner,
    name,
    new Proxy(original, { apply: (method, self, args) => (note(args), apply(method, self, args)) }),
  );
}

function beforeFs(name: string, note: (args: unknown[]) => void): void {
  before(fs, name, note);
  before(fs, `${name}Sync`, note);
  before(fs.promises, name, note);
}

function opensForWriting(flags: unknown): boolean {
  if (typeof flags === "number") return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === "string" && /[wa+]/.test(flags);
}

/** Jest reads every script of the project to index it, which says nothing of what the tests use. */
function isJestIndexing(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { stackTraceLimit: 16, prepareStackTrace: undefined });
  const { stack } = new Error();
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return String(stack).includes("jest-haste-map");
}

function logReads({ watched }: GuardSettings, log: Log): void {
  const logged = new Set<string>();
  function read(argument: unknown): void {
    const path = pathIn(argument);
    if (!path || logged.has(path)) return;
    const dir = watched.find((each) => isWithin(each, path));
    if (!dir || IN_DEPENDENCY.test(path.slice(dir.length)) || isJestIndexing()) return;
    if (logged.size >= REMEMBERED_READS) logged.clear();
    logged.add(path);
    log({ id, read: dir + path.slice(dir.length) });
  }
  for (const name of ["readFile", "copyFile"]) beforeFs(name, ([path]) => read(path));
  beforeFs("open", ([path, flags]) => opensForWriting(flags) || read(path));

  // A program other than Node logs nothing, so a file that is named to any program counts as read.
  function named(words: unknown[], cwd: unknown): void {
    const from = pathIn(cwd) ?? ".";
    for (const word of words.flatMap((each) =>
      typeof each === "string" ? [each, ...each.split(/[\s"'=]+/)] : [],
    )) {
      if (word.length < 1024 && word.includes(".") && existsSync(resolve(from, word)))
        read(resolve(from, word));
    }
  }
  before(childProcess.ChildProcess.prototype, "spawn", ([options]) => {
    const { args = [], cwd } = Object(options) as { args?: unknown[]; cwd?: unknown };
    named(args, cwd);
  });
  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    before(childProcess, name, (args) => named(args.flat(), Object(args.at(-1)).cwd));
  }
}

/** A dependency's file is a hard link to the user's. It becomes a file of its own before it is changed. */
function unshare(path: string): void {
  const stats = IN_DEPENDENCY.test(path) ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile() || stats.nlink === 1) return;
  copyFileSync(path, `${path}.${id}`);
  renameSync(`${path}.${id}`, path);
}

function guardWrites({ scratch, copy, originals, neighbours }: GuardSettings, log: Log): void {
  function write(argument: unknown, changesFile: boolean): void {
    const path = pathIn(argument);
    if (!path) return;
    const real = changesFile ? destinationOf(path) : join(destinationOf(dirname(path)), basename(path));
    if (isWithin(scratch, real)) return changesFile ? unshare(real) : undefined;
    const forbidden = isWithin(copy, path) ? [...originals, ...neighbours] : originals;
    if (!forbidden.some((dir) => isWithin(dir, real))) return;
    log({ id, refused: real });
    throw Object.assign(new Error(`EACCES: mutest does not let a test change ${real}`), { code: "EACCES" });
  }
  for (const [name, at] of Object.entries(CHANGE_FILE)) beforeFs(name, (args) => write(args[at], true));
  for (const [name, at] of Object.entries(CHANGE_NAME)) {
    // Making a folder that is there already changes nothing.
    beforeFs(name, (args) => (name === "mkdir" && existsSync(args[0] as string)) || write(args[at], false));
  }
  beforeFs("rename", ([, to]) => write(to, false));
  beforeFs("open", ([path, flags]) => opensForWriting(flags) && write(path, true));
}

module.exports = function guard(settings: GuardSettings): void {
  const file = openSync(settings.log, "a");
  const log: Log = (event) => {
    try {
      writeSync(file, `${stringify(event)}\n`);
    } catch {
      // A full disk is reported by whatever needs it next.
    }
  };
  const { env, argv, execArgv, ppid } = process;
  if (isMainThread || hasOwnScript) {
    const parent = env[settings.parentVariable];
    log({
      id,
      started: { ppid, startedAt: Date.now(), parent, argv: argv.slice(1), execArgv, cwd: resolve(), env },
    });
    env[settings.parentVariable] = id;
  }
  logReads(settings, log);
  // The variable is `INPUT_LOG_VARIABLE`.
  if (env.MUTEST_INPUTS)
    require("./outside.cjs")(JSON.parse(env.MUTEST_INPUTS), settings, { beforeFs, pathIn, opensForWriting });
  if (settings.originals.length > 0) guardWrites(settings, log);
};
