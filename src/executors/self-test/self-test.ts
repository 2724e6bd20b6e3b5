// The baseline shows only that passing tests pass warm. This shows that failing ones fail, on the project's own framework.

import { join } from "node:path";
import type { Suite } from "../../model/suite.ts";
import { installedPackage, installedVersion } from "../../project/installed.ts";
import { descriptorOf } from "../../runners/index.ts";
import { messageOf } from "../../util/errors.ts";
import { seconds } from "../../util/text.ts";
import type { EngineContext } from "../engine.ts";
import { type Answer, recallAnswer, rememberAnswer } from "./answers.ts";
import { keysOf } from "./keys.ts";
import { failsPlainly, type Subject, withWarmSample } from "./runs.ts";
import { sampleFor } from "./sample.ts";

export interface Trust {
  /** Why the warm engine cannot be trusted with the suite's framework, as a clause. */
  failure?: string;
  mayFork: boolean;
}

/** For each fault, whether it fails a worker that has passed the sample without it. */
function failuresWhenWarm(context: EngineContext, subject: Subject, mayFork: boolean): Promise<boolean[]> {
  return withWarmSample(context, subject, mayFork, async ({ failureWith, proveFork }) => {
    const failure = await failureWith({});
    if (failure !== undefined) throw new Error(`a warm worker failed a test that passes: ${failure}`);
    if (mayFork) await proveFork();
    const failed: boolean[] = [];
    for (const { file, text } of subject.sample.faults)
      failed.push((await failureWith({ [file]: text })) !== undefined);
    return failed;
  });
}

/** The first fault that a warm worker does not see as a plain run does. Throws when a run gives no answer. */
async function firstDifference(
  context: EngineContext,
  subject: Subject,
  mayFork: boolean,
): Promise<string | undefined> {
  const { faults } = subject.sample;
  const warm = failuresWhenWarm(context, subject, mayFork);
  // A plain run takes a second, and need not confirm that a failed assertion fails.
  const plain = faults.map(
    async (fault, at) => (!fault.mayPass && (await warm)[at]) || failsPlainly(context, subject, fault),
  );
  // None may be left running when another throws.
  await Promise.allSettled([warm, ...plain]);
  const [failsWarm, ...fails] = await Promise.all([warm, ...plain]);
  const index = fails.findIndex((each, at) => each !== failsWarm[at]);
  const fault = faults[index];
  if (!fault) return undefined;
  return `${fault.name} ${fails[index] ? "fails a plain run but not a warm one" : "fails a warm run but not a plain one"}`;
}

export async function selfTest(
  context: EngineContext,
  { runner, dir }: Pick<Suite, "runner" | "dir">,
): Promise<Trust> {
  const { project, log, signal } = context;
  const { package: own, module = "", warm } = descriptorOf(runner) ?? {};
  if (!warm) return { failure: "this runner has no warm engine", mayFork: false };
  if (typeof warm.sample === "string") return selfTest(context, { runner: warm.sample, dir });
  const from = join(project.root, dir);
  const packageDir = own && installedPackage(from, runner);
  const version = own ? installedVersion(from, runner) : process.versions.node;
  if (!version) return { failure: `${runner} is not installed in the project`, mayFork: false };

  const release = own ? `${own.title} ${version}` : module;
  const subject: Subject = { runner, packageDir, sample: sampleFor(warm.sample) };
  // Whether a process is quiet is read from /proc.
  const triesFork = context.options.fork && process.platform === "linux";
  const keys = keysOf(subject, release, triesFork);
  const title = `self-test of ${release} on Node ${process.versions.node}`;

  async function answer(): Promise<Answer> {
    const withFork = triesFork && (await firstDifference(context, subject, true).catch(messageOf));
    signal.throwIfAborted();
    if (withFork === undefined) return { key: keys.pass };
    const difference = await firstDifference(context, subject, false);
    if (difference) return { key: keys.failure, failure: `in mutest's ${title}, ${difference}` };
    return withFork ? { key: keys.failure, forkFailure: withFork } : { key: keys.pass };
  }

  let known = recallAnswer([keys.pass, keys.failure]);
  const began = performance.now();
  try {
    if (!known)
      rememberAnswer(
        (known = await answer().finally(() =>
          log.debug(`The ${title} took ${seconds(performance.now() - began)}.`),
        )),
        log,
      );
  } catch (error) {
    signal.throwIfAborted();
    // A busy machine or a full disk can cause this, so it is not remembered.
    return { failure: `mutest's ${title} could not be finished: ${messageOf(error)}`, mayFork: false };
  }
  const { failure, forkFailure } = known;
  if (forkFailure)
    log.info(`Each run starts a new process, since fork failed mutest's ${title}: ${forkFailure}`);
  return { failure, mayFork: triesFork && !forkFailure };
}
