import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { withDefaults } from "../../src/config/resolve.ts";
import { isAlive } from "../../src/sandbox/process/process-table.ts";
import { openScratch } from "../../src/sandbox/run/scratch.ts";
import { writeFiles } from "../support/project.ts";

export const options = withDefaults({ concurrency: 1, maxMemory: 1024 });

export function recordingLog() {
  const warnings = [];
  return { warnings, warn: (message) => warnings.push(message), info() {}, verbose() {}, debug() {} };
}

/** A scratch folder for one test. Its processes may write to `out`, beside the project. */
export async function scratchFor(root, extra = {}, log = recordingLog(), contents = {}) {
  const allowWrite = [join(dirname(root), "out")];
  const scratch = await openScratch(
    { root, packages: [] },
    { ...options, allowWrite, ...extra },
    log,
    contents,
  );
  onTestFinished(() => scratch.close());
  return scratch;
}

export async function sandboxFor(root, extra, log, contents) {
  return (await scratchFor(root, extra, log, contents)).sandbox(0);
}

/** Runs a shell command in a sandbox, to its end. */
export async function shell(sandbox, run, spec = {}) {
  const tree = sandbox.start({ run, dir: ".", env: {}, maxMemoryMb: 1024, ...spec });
  return { ...(await tree.exited), output: tree.output() };
}

/** A folder beside the project, which goes with it. */
export function beside(root, name) {
  const dir = join(dirname(root), name);
  mkdirSync(dir, { recursive: true });
  return dir;
}

/** Everything in a folder but mutest's state: modes, bytes and the targets of links. */
export function contentsOf(dir, path = ".") {
  const stats = lstatSync(join(dir, path));
  const mode = (stats.mode & 0o777).toString(8);
  if (stats.isSymbolicLink()) return { [path]: `-> ${readlinkSync(join(dir, path))}` };
  if (!stats.isDirectory())
    return { [path]: `${mode} ${stats.isFile() && readFileSync(join(dir, path), "latin1")}` };
  const names = readdirSync(join(dir, path)).filter((name) => name !== ".mutest");
  return Object.assign({ [path]: mode }, ...names.map((name) => contentsOf(dir, join(path, name))));
}

export const read = (...path) => readFileSync(join(...path), "utf8");

/** The process ids that a test's processes added to a file, one a line. */
export const pidsIn = (file) => (existsSync(file) ? read(file).split("\n").filter(Boolean).map(Number) : []);

export const stillRunning = (file) => pidsIn(file).filter((pid) => isAlive(pid));

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 25 });

/** An engine's context, with one mutant of `src.js` for each replacement of its whole text. */
export async function contextFor(root, replacements, extra = {}, file = "src.js") {
  const text = read(root, file);
  const log = recordingLog();
  const abort = new AbortController();
  const mutants = replacements.map((replacement, index) => ({
    checksum: String(index).padStart(32, "0"),
    file,
    mutator: "test/whole",
    start: 0,
    end: text.length,
    replacement,
  }));
  return {
    project: { root },
    options: { ...options, ...extra },
    scratch: await scratchFor(root, extra, log),
    sources: new Map([[file, { file, text, encoding: "utf8" }]]),
    mutants,
    log,
    signal: abort.signal,
    abort,
  };
}

/** The findings of an engine, in the order of the mutants. */
export async function findingsOf(engine, { mutants }) {
  const queue = [...mutants];
  const found = new Map();
  await engine.baseline();
  await engine.test(
    async () => queue.shift(),
    (mutant, finding) => found.set(mutant, finding),
  );
  await engine.close();
  return mutants.map((mutant) => found.get(mutant));
}

export const statusesOf = async (engine, context) =>
  (await findingsOf(engine, context)).map(({ status }) => status);

export function stubEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  return value;
}

/** A throwaway home folder beside the project, for this process and all that it starts. */
export function homeBeside(root, files = {}) {
  const home = beside(root, "home");
  writeFiles(home, files);
  stubEnv("XDG_CACHE_HOME", beside(root, "cache"));
  return stubEnv("HOME", home);
}

/** A path of this test's own, straight in the system's temporary folder. */
export function fixedTmpPath() {
  const path = `/tmp/fixed-${randomUUID()}`;
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** A server on loopback that counts its connections, and closes each. */
export async function listening(address = { host: "127.0.0.1", port: 0 }) {
  const seen = { connections: 0, port: 0 };
  const server = createServer(
    (socket) => (
      (seen.connections += 1),
      socket
        .on("error", () => {})
        .resume()
        .end()
    ),
  );
  onTestFinished(() => void server.close());
  await once(server.listen(address), "listening");
  return Object.assign(seen, { port: server.address().port });
}
