// Every Node process in a sandbox loads this first, through NODE_OPTIONS. It logs what the process is and which project
// files it reads. It is CommonJS and imports none of mutest's modules, so that it starts quickly and leaves Node's
// loader of ES modules untouched.
import type { GuardTools } from "./bounds.ts" with { "resolution-mode": "import" };
import type { GuardSettings, TraceEvent } from "./trace-events.ts" with { "resolution-mode": "import" };

const fs: typeof import("node:fs") = require("node:fs");
const paths: typeof import("node:path") = require("node:path");
const childProcess: typeof import("node:child_process") = require("node:child_process");
const { fileURLToPath }: typeof import("node:url") = require("node:url");
const { isMainThread, threadId }: typeof import("node:worker_threads") = require("node:worker_threads");

// Tests may replace any of these.
const { existsSync, openSync, writeSync } = fs;
const { resolve, sep } = paths;
const { stringify } = JSON;
const { apply } = Reflect;
/** A thread with a script of its own counts as a process. Any other, such as that of loader hooks, is part of one. */
const hasOwnScript = !isMainThread && process.argv.length > 1;
const id = hasOwnScript ? `${process.pid}-${threadId}` : String(process.pid);

/** Bounds the memory of a process whose tests read ever new files. */
const REMEMBERED_READS = 50_000;
const IN_DEPENDENCY = /[\\/]node_modules[\\/]/;

type Log = (event: TraceEvent) => void;

/** On Windows `c:` is `C:`, and editors and shells differ on which they give. */
const folded = (path: string): string => (sep === "/" ? path : path.toLowerCase());
const isWithin = (dir: string, path: string): boolean => folded(path + sep).startsWith(folded(dir + sep));

function pathIn(argument: unknown): string | undefined {
  if (typeof argument === "string" || Buffer.isBuffer(argument)) return resolve(String(argument));
  const href = (argument as URL | undefined)?.href;
  return href?.startsWith("file:") ? fileURLToPath(href) : undefined;
}

function before(owner: object, name: string, note: (args: unknown[], self: unknown) => void): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return;
  Reflect.set(
    owner,
    name,
    new Proxy(original, { apply: (method, self, args) => (note(args, self), apply(method, self, args)) }),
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
  before(process, "loadEnvFile", ([path = ".env"]) => read(path));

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

module.exports = function guard(settings: GuardSettings): void {
  const file = openSync(settings.bounds.trace, "a");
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
  const tools: GuardTools = { before, beforeFs, pathIn, opensForWriting };
  // These come first, so that they take the functions of `node:fs` before those are watched.
  if (!settings.hasBroker) require("./guard-writes.cjs")(settings, tools);
  require("./guard-hosts.cjs")(settings, tools);
  logReads(settings, log);
  // The variable is `INPUT_LOG_VARIABLE`.
  if (env.MUTEST_INPUTS) require("./outside.cjs")(JSON.parse(env.MUTEST_INPUTS), settings, tools);
};
