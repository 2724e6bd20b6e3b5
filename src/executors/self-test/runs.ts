// Runs the sample with each fault, plainly and in a warm worker. What keeps a run from giving an answer is thrown.

import { mkdirSync, mkdtempSync, realpathSync, rmdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { RunnerName } from "../../model/options.ts";
import type { Suite } from "../../model/suite.ts";
import { commandLine, wordsOf } from "../../runners/command-line/words.ts";
import type { Files } from "../../runners/host/descriptor.ts";
import type { Calls, Outcome, Step } from "../../runtime/core/protocol.ts";
import { linkTree } from "../../sandbox/dependencies/tree.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { describeExit } from "../../util/exit.ts";
import { seconds } from "../../util/text.ts";
import type { EngineContext } from "../engine.ts";
import { startWorkerProcess } from "../warm/worker-process.ts";
import { type Fault, faultMark, type Sample } from "./sample.ts";

export interface Subject {
  runner: RunnerName;
  /** The real folder of the project's own framework. node:test has none. */
  packageDir?: string;
  sample: Sample;
}

type Folder = Pick<Sandbox, "root" | "tmp" | "ownTmp" | "start" | "workerId">;

/** A run takes about a second. This only keeps a hang from lasting for ever. */
const limitMs = 60_000;
const warmLimitMs = 20_000;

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
  return { root, tmp, ownTmp, workerId: 1, start: (spec) => scratch.startIn({ root, tmp }, spec) };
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

export interface WarmSample {
  /** The failure of a run with these texts in place of the sample's. */
  failureWith(texts: Files): Promise<string | undefined>;
  /** Throws unless a child with a switch on fails, and one without passes, as does their parent. */
  proveFork(): Promise<void>;
}

function failureIn(outcome: Outcome | undefined): string | undefined {
  if (!outcome || "died" in outcome) throw new Error(outcome?.died ?? "a child gave no answer");
  return outcome.failures[0]?.message ?? outcome.endless ?? outcome.needs;
}

/** Starts a worker on the sample, and ends it after `work`. */
export async function withWarmSample<T>(
  context: EngineContext,
  subject: Subject,
  mayFork: boolean,
  work: (warm: WarmSample) => Promise<T>,
): Promise<T> {
  const { runner, sample } = subject;
  const folder = makeFolder(context, subject, sample.files);
  const suite: Suite = { dir: ".", runner, command: "", bailCommand: "", env, args: [], nodeArgs: [] };
  // The user's limit on memory is for the user's tests.
  const options = { ...context.options, maxMemory: Infinity };
  const [worker, started] = await startWorkerProcess({ ...context, options }, suite, folder, mayFork);
  let edited: string[] = [];

  async function call<Name extends "run" | "resume">(
    name: Name,
    request: Parameters<Calls[Name]>[0],
  ): Promise<Step> {
    const result = await unlessAborted(context.signal, worker.call(name, request, { ms: warmLimitMs }));
    if (!("reply" in result)) throw new Error(result.message);
    return result.reply;
  }

  function run(texts: Files, pauseAt?: number[]): Promise<Step> {
    if ("unavailable" in started) throw new Error(started.unavailable);
    const [unit] = started.units;
    if (!unit) throw new Error("a warm worker found no test file");
    const changed = [...edited, ...(edited = Object.keys(texts))];
    for (const file of changed)
      writeFileSync(join(folder.root, file), texts[file] ?? sample.files[file] ?? "");
    const limits = { loops: {}, patienceMs: limitMs };
    return call("run", { unit: unit.id, changed, ignore: [], limits, skipIdle: true, pauseAt });
  }

  async function childFailure(id: number): Promise<string | undefined> {
    const step = await call("resume", {
      fork: { switchOn: { file: "", id, probe: 1 }, ignore: [] },
      changed: [],
    });
    return failureIn("child" in step ? step.child : undefined);
  }

  const endOf = (step: Step): string | undefined => failureIn("done" in step ? step.done : undefined);
  try {
    return await work({
      failureWith: async (texts) => endOf(await run(texts)),
      async proveFork() {
        const step = await run({ [sample.forking.file]: sample.forking.text }, [0]);
        if (!("pause" in step) || !step.pause.isQuiet) throw new Error("a test process was never quiet");
        if (!(await childFailure(1))?.includes(faultMark))
          throw new Error("a child did not fail as it should");
        const failure = (await childFailure(0)) ?? endOf(await call("resume", { changed: [] }));
        if (failure !== undefined) throw new Error(`a test failed after a fork: ${failure}`);
      },
    });
  } finally {
    await worker.end();
  }
}
