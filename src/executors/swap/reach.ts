// One run of the whole command with probes in the sources, which shows what the tests reach.

import type { Mutant } from "../../model/mutant.ts";
import type { Suite } from "../../model/suite.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { describeExit } from "../../util/exit.ts";
import { lastLines, ranNoTests } from "../command-output.ts";
import type { CommandRun } from "../command.ts";
import type { EngineContext } from "../engine.ts";
import type { Channel } from "./probes/channel.ts";
import { testFileFinder } from "./probes/test-file.ts";
import type { SwapTexts } from "./probes/texts.ts";
import { checkServices, runTests } from "./run-tests.ts";
import type { SwapBaseline } from "./step.ts";

/** What the shortcuts share. */
export interface Probing {
  context: EngineContext;
  suite: Suite;
  baseline: SwapBaseline;
  texts: SwapTexts;
  channel: Channel;
}

/** By probe that was hit: the test files that are known to have hit it. */
export type Hits = ReadonlyMap<number, ReadonlySet<string>>;

/** For a run with probes or loop guards and no mutant. Each probe adds to the time of a build, and of the tests. */
export const probedLimitMs = ({ durationMs }: SwapBaseline, mutants: readonly Mutant[]): number =>
  3 * durationMs + 5000 + 5 * mutants.length;

export async function withTexts<T>(
  sandbox: Sandbox,
  texts: Map<string, Buffer>,
  work: () => Promise<T>,
): Promise<T> {
  try {
    for (const [file, bytes] of texts) sandbox.write(file, bytes);
    return await work();
  } finally {
    for (const file of texts.keys()) sandbox.restore(file);
  }
}

/** Runs a command once with other texts in place of the sources. Undefined unless it passes in time. */
export async function passingRun(
  { context, suite, baseline }: Pick<Probing, "context" | "suite" | "baseline">,
  sandbox: Sandbox,
  {
    what,
    command,
    texts,
    mutant,
    inspect,
  }: {
    what: string;
    command: string;
    texts: Map<string, Buffer>;
    mutant?: string;
    inspect?(run: CommandRun): void;
  },
): Promise<CommandRun | undefined> {
  const spec = {
    run: command,
    dir: suite.dir,
    env: suite.env,
    mutant,
    timeoutMs: probedLimitMs(baseline, context.mutants),
  };
  const run = await withTexts(sandbox, texts, () => runTests(context, suite, sandbox, spec, { inspect }));
  context.log.debug(`With ${what}, \`${command}\` ${describeExit(run)}:\n${lastLines(run.output, 40)}`);
  if (run.code !== 0) await checkServices(context, suite, sandbox, run, []);
  return run.code === 0 && run.limit === undefined && !ranNoTests(run.output) ? run : undefined;
}

/** Undefined when the tests do not pass with probes. That is also how a probe says that it cannot be heard. */
export async function findHits(probing: Probing, sandbox: Sandbox): Promise<Hits | undefined> {
  const { suite, texts, channel } = probing;
  let hits: Map<number, Set<string>> | undefined;
  const run = await passingRun(probing, sandbox, {
    what: "probes",
    command: suite.bailCommand,
    texts: texts.probed(channel.listenTo(sandbox)),
    inspect() {
      const all = channel.heardFrom(sandbox);
      if (!all) return;
      const testFileOf = testFileFinder(sandbox.root, sandbox.processes());
      hits = new Map();
      for (const heard of all) {
        const [probe, file] = [Number(heard.message), testFileOf(heard)];
        const files = hits.get(probe) ?? new Set();
        hits.set(probe, file === undefined ? files : files.add(file));
      }
    },
  });
  return run && hits;
}
