import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { withDefaults } from "../../src/config/resolve.ts";
import { isAlive } from "../../src/process/process-table.ts";
import { openScratch } from "../../src/sandbox/run/scratch.ts";

export const options = withDefaults({ concurrency: 1, maxMemory: 1024 });

export function recordingLog() {
  const warnings = [];
  return { warnings, warn: (message) => warnings.push(message), info() {}, verbose() {}, debug() {} };
}

/** A scratch folder for one test. */
export async function scratchFor(root, extra = {}, log = recordingLog()) {
  const scratch = await openScratch({ root }, { ...options, ...extra }, log);
  onTestFinished(() => scratch.close());
  return scratch;
}

export async function sandboxFor(root, extra, log) {
  return (await scratchFor(root, extra, log)).sandbox(0);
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
