// Runs the sample with each fault, plainly and in a warm worker. What keeps a run from giving an answer is thrown.
import { mkdirSync, mkdtempSync, realpathSync, rmdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { commandLine, wordsOf } from "../../detect/words.ts";
import type { Suite } from "../../model/suite.ts";
import { linkTree } from "../../sandbox/dependencies/tree.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { describeExit } from "../../util/exit.ts";
import { seconds } from "../../util/text.ts";
import type { EngineContext } from "../engine.ts";
import { startWorkerProcess } from "../warm/workers/worker-process.ts";
import { type Fault, faultMark, type Files, type Sample, type WarmRunner } from "./sample.ts";

export interface Subject {
  runner: WarmRunner;
  /** The runner's worker script. */
  script: string;
  /** The real folder of the project's own framework. node:test has none. */
  packageDir?: string;
  sample: Sample;
}

type Folder = Pick<Sandbox, "root" | "tmp" | "ownTmp" | "start">;

/** A run takes about a second. This only keeps a hang from lasting for ever. */
const limitMs = 60_000;

/** What the user's shell says in these is meant for the user's project. */
const env = { CI: "true", NODE_OPTIONS: "", MOCHA_OPTIONS: "", JEST_JASMINE: "" };

function linkPackage(packageDir: string, to: string): void {
  try {
    symlinkSync(packageDir, to, "junction");
  } catch (error) {
    if (process.platform !== "win32") throw error;
    // Only NTFS and ReFS have junctions. Without one, the package needs those that lie beside it too.
    rmdirSync(dirname(to));
    const source = dirname(packageDir);
    linkTree({ source, to: dirname(to), home: source, copied: [], shares: true });
  }
}

function makeFolder({ scratch }: EngineContext, { runner, packageDir }: Subject, files: Files): Folder {
  const home = realpathSync(mkdtempSync(join(scratch.dir, "self-test-")));
  const [root, tmp, ownTmp] = [join(home, "sample"), join(home, "t"), join(home, "w")];
  mkdirSync(join(root, "node_modules"), { recursive: true });
  for (const dir of [tmp, ownTmp]) mkdirSync(dir);
  if (packageDir) linkPackage(packageDir, join(root, "node_modules", runner));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(root, file), text);
  return { root, tmp, ownTmp, start: (spec) => scratch.startIn({ root, tmp }, spec) };
}

export async function failsPlainly(context: EngineContext, subject: Subject, fault: Fault): Promise<boolean> {
  const { files, plainRun } = subject.sample;
  const tree = makeFolder(context, subject, { ...files, [fault.file]: fault.text }).start({
    run: commandLine(wordsOf(process.execPath, ...plainRun)),
    dir: ".",
    env,
    maxMemoryMb: Infinity,
    timeoutMs: limitMs,
  });
  const exit = await unlessAborted(context.signal, tree.exited).finally(tree.kill);
  const output = stripVTControlCharacters(tree.output());
  if (exit.limit) throw new Error(`a plain run had no end after ${seconds(limitMs)}`);
  if (exit.code === 0) return false;
  if (exit.code !== undefined && output.includes(faultMark)) return true;
  const line = /^.*Error\b.*/m.exec(output)?.[0] ?? output.trim().split("\n").at(-1) ?? "";
  throw new Error(`a plain run ${describeExit(exit)}: ${line.trim()}`);
}

/** For each fault, whether it fails a worker that has just passed the sample without it. */
export async function failuresWhenWarm(context: EngineContext, subject: Subject): Promise<boolean[]> {
  const { runner, script, sample } = subject;
  const folder = makeFolder(context, subject, sample.files);
  const suite: Suite = { dir: ".", runner, command: "", bailCommand: "", env, args: [], nodeArgs: [] };
  // The user's limit on memory is for the user's tests.
  const options = { ...context.options, maxMemory: Infinity };
  const [worker, started] = await startWorkerProcess({ ...context, options }, suite, script, folder);

  async function failureWith(texts: Files, mutated?: string): Promise<string | undefined> {
    if ("unavailable" in started) throw new Error(started.unavailable);
    const [unit] = started.units;
    if (!unit) throw new Error("a warm worker found no test file");
    for (const [file, text] of Object.entries(texts)) writeFileSync(join(folder.root, file), text);
    const limits = { loops: {}, idleIsHang: true };
    const request = { unit: unit.id, changed: Object.keys(texts), mutated, ignore: [], limits };
    const result = await unlessAborted(context.signal, worker.call("run", request, limitMs));
    if (!("reply" in result)) throw new Error(result.message);
    if ("died" in result.reply) throw new Error(result.reply.died);
    return result.reply.failures[0]?.message ?? result.reply.endless;
  }

  try {
    const failed: boolean[] = [];
    for (const { file, text } of sample.faults) {
      const originals = sample.faults.map((fault) => [fault.file, sample.files[fault.file]]);
      const failure = await failureWith(Object.fromEntries(originals));
      if (failure !== undefined) throw new Error(`a warm worker failed a test that passes: ${failure}`);
      failed.push((await failureWith({ [file]: text }, file)) !== undefined);
    }
    return failed;
  } finally {
    await worker.end();
  }
}
