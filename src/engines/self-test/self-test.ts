// The baseline shows only that passing tests pass warm. This shows that failing ones fail, on the project's own framework.
import { join } from "node:path";
import type { Suite } from "../../model/suite.ts";
import { releaseName } from "../../model/warm-versions.ts";
import { installedPackage, installedVersion } from "../../project/installed.ts";
import { messageOf } from "../../util/errors.ts";
import { seconds } from "../../util/text.ts";
import type { EngineContext } from "../engine.ts";
import { workerScript } from "../warm/scripts.ts";
import { recallAnswer, rememberAnswer } from "./answers.ts";
import { keysOf } from "./keys.ts";
import { failsPlainly, failuresWhenWarm, type Subject } from "./runs.ts";
import { sampleFor } from "./sample.ts";

/** The first fault that a warm worker does not see as a plain run does. Throws when a run gives no answer. */
async function firstDifference(context: EngineContext, subject: Subject): Promise<string | undefined> {
  const { faults } = subject.sample;
  const warm = failuresWhenWarm(context, subject);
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

/** Why the warm engine cannot be trusted with the suite's framework, as a clause. Undefined when it can. */
export async function selfTest(context: EngineContext, { runner, dir }: Suite): Promise<string | undefined> {
  const { project, log, signal } = context;
  const script = workerScript(runner);
  if (runner === "command" || !script) return "this runner has no warm engine";
  const from = join(project.root, dir);
  const packageDir = runner === "node" ? undefined : installedPackage(from, runner);
  const version = runner === "node" ? process.versions.node : installedVersion(from, runner);
  if (!version) return `${runner} is not installed in the project`;

  const release = runner === "node" ? "node:test" : releaseName(runner, version);
  const subject: Subject = { runner, script, packageDir, sample: sampleFor(runner) };
  const keys = keysOf(subject, release);
  const known = recallAnswer([keys.pass, keys.failure]);
  if (known) return known.failure;

  const title = `self-test of ${release} on Node ${process.versions.node}`;
  const began = performance.now();
  try {
    const difference = await firstDifference(context, subject);
    const failure = difference && `in mutest's ${title}, ${difference}`;
    rememberAnswer({ key: failure ? keys.failure : keys.pass, failure }, log);
    return failure;
  } catch (error) {
    signal.throwIfAborted();
    // A busy machine or a full disk can cause this, so it is not remembered.
    return `mutest's ${title} could not be finished: ${messageOf(error)}`;
  } finally {
    log.debug(`The ${title} took ${seconds(performance.now() - began)}.`);
  }
}
