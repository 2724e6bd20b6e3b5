// Watches what code in this process does outside it: files, processes and threads.
import childProcess, { ChildProcess } from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import workerThreads from "node:worker_threads";
import { orElse } from "../../util/disk.ts";
import { intercept, interceptIfPresent } from "../core/intercept.ts";
import type { StartRequest } from "../core/protocol.ts";
import { isProjectCall } from "../core/stack.ts";

export interface IoListener {
  /** A project path was read (`content`), or only listed or looked for. */
  read(file: string, content: boolean): void;
  /** Whether the read under way is accounted for, so that the file's access time need show only those of others. */
  isKnownRead?(file: string): boolean;
  /** `file` is undefined outside the project. */
  wrote(file?: string): void;
  /** An absolute path is about to be read, looked for, or written by the project's code. */
  touched?(path: string, writing: boolean): void;
  /** The project's code started a process or a thread. */
  started(child: ChildProcess | undefined, command: string): void;
}

const reads = ["readFile", "createReadStream", "copyFile", "cp"];
const looks = ["readdir", "opendir", "stat", "lstat", "exists", "access", "readlink"];
const writes = ["writeFile", "appendFile", "createWriteStream", "mkdir", "mkdtemp", "rm", "rmdir", "unlink"];
const changes = ["truncate", "chmod", "rename"];
const writesSecond = ["rename", "copyFile", "cp", "link", "symlink"];

let listener: IoListener | undefined;
let isWatching = false;

/** From the root, with forward slashes. Undefined outside the project, and for its dependencies. */
export function projectPath(root: string, path: string): string | undefined {
  const full = resolve(path);
  if (full === root) return ".";
  if (!full.startsWith(root + sep)) return undefined;
  const file = full.slice(root.length + 1).replaceAll(sep, "/");
  return /(^|\/)node_modules(\/|$)/.test(file) ? undefined : file;
}

function pathIn(argument: unknown): string | undefined {
  if (typeof argument === "string") return argument;
  if (Buffer.isBuffer(argument)) return argument.toString();
  const href = (argument as URL | undefined)?.href;
  return href?.startsWith("file:") ? fileURLToPath(href) : undefined;
}

/** Takes `fs`, or a copy that a framework has made of it. */
export function spareAccessTimes(root: string, owner: object): void {
  const { O_NOATIME } = fs.constants;
  const { statSync } = fs;
  // Only a file's owner may ask for that.
  const isOwn = (path: string): boolean => orElse(() => statSync(path).uid === process.getuid?.(), false);
  const around: Parameters<typeof intercept>[2] = (proceed, args) => {
    const options = typeof args[1] === "string" ? { encoding: args[1] } : (args[1] as object | undefined);
    const path = listener?.isKnownRead && !Object(options).flag && pathIn(args[0]);
    const file = path && projectPath(root, path);
    const isSpared = file && listener?.isKnownRead?.(file) && isOwn(path);
    return proceed(isSpared ? [args[0], { ...options, flag: O_NOATIME }] : args);
  };
  if (!O_NOATIME) return;
  intercept(owner, "readFileSync", around);
  if (owner === fs) intercept(fs.promises, "readFile", around);
}

function watchFiles(root: string): void {
  function read(argument: unknown, content: boolean): void {
    const path = listener && pathIn(argument);
    const file = path && projectPath(root, path);
    if (file) listener?.read(file, content);
    else if (path) listener?.touched?.(resolve(path), false);
  }

  function wrote(argument: unknown): void {
    const path = pathIn(argument);
    if (path === undefined) return;
    const full = resolve(path);

    if (!isProjectCall()) return;
    listener?.touched?.(full, true);
    listener?.wrote(projectPath(root, full));
  }

  function before(names: string[], note: (args: unknown[], name: string) => void): void {
    for (const name of names) {
      const around: Parameters<typeof intercept>[2] = (proceed, args) => (note(args, name), proceed(args));
      intercept(fs, name, around);
      interceptIfPresent(fs, `${name}Sync`, around);
      interceptIfPresent(fs.promises, name, around);
    }
  }

  before(reads, ([path]) => read(path, true));
  // Node reads this file in native code.
  interceptIfPresent(
    process,
    "loadEnvFile",
    (proceed, args) => (read(args[0] ?? ".env", true), proceed(args)),
  );
  before(looks, ([path]) => read(path, false));
  before([...writes, ...changes], ([path]) => wrote(path));
  before(writesSecond, ([, path]) => wrote(path));
  before(["open"], ([path, flags]) => {
    const { O_WRONLY, O_RDWR } = fs.constants;
    const writing =
      typeof flags === "number" ? flags & (O_WRONLY | O_RDWR) : /^r?s?[wa+]/.test(String(flags));
    if (writing) wrote(path);
    else read(path, true);
  });
}

/** `spawn` is given its words in an object, and the other functions as their first arguments. */
function commandIn(args: unknown[]): string {
  const words = (args[0] as { args?: unknown[] } | undefined)?.args ?? args.flat();
  return words.filter((word) => typeof word === "string").join(" ");
}

function watchProcesses(): void {
  const note: Parameters<typeof intercept>[2] = (proceed, args, self) => {
    if (listener && isProjectCall())
      listener.started(self instanceof ChildProcess ? self : undefined, commandIn(args));
    return proceed(args);
  };
  intercept(ChildProcess.prototype, "spawn", note);
  for (const name of ["spawnSync", "execSync", "execFileSync"]) intercept(childProcess, name, note);
  intercept(workerThreads, "Worker", note);
}

export function isRunning(child: ChildProcess): boolean {
  return child.pid !== undefined && child.exitCode === null && child.signalCode === null;
}

/** Returns a function that puts the previous listener back. */
export function observeIo({ root }: Pick<StartRequest, "root">, next: IoListener | undefined): () => void {
  if (!isWatching) {
    isWatching = true;
    spareAccessTimes(root, fs);
    watchFiles(root);
    watchProcesses();
    syncBuiltinESMExports();
  }
  const previous = listener;
  listener = next;
  return () => (listener = previous);
}
