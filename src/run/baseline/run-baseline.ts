// The baseline of one suite: its preparation, the builds that its tests turn out to need, and the choice of engine.

import { join } from "node:path";
import { commandForFiles } from "../../executors/command.ts";
import type { Build, Suite } from "../../model/suite.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { isSourceName } from "../../mutants/targets/paths.ts";
import { isInPackage } from "../../runners/host/specifiers.ts";
import { descriptorOf } from "../../runners/index.ts";
import { filesReadBy, type TracedProcess } from "../../sandbox/trace.ts";
import { expandGlobs } from "../../suites/globs.ts";
import { statOf } from "../../util/disk.ts";
import { isBaselineError, MutestError } from "../../util/errors.ts";
import { buildsOfTargets, isOutputOf, loadedUnseen, mayRun, neededBuilds } from "./builds.ts";
import { builtFrom, hasEnum } from "./built-from.ts";
import { announce, type ChosenEngine, startEngine } from "./choose-engine.ts";
import { type BaselineContext, type ReadyEngine, showingBaseline } from "./context.ts";
import { startOnOneBuild } from "./on-one-build.ts";
import { prepare, scriptedReset, undoPreparations } from "./prepare.ts";
import { withRebuilds } from "./with-rebuilds.ts";

/** One go at the baseline. `loaded` are the project files that the test command read. */
type Tried = Green | { loaded: string[]; red: MutestError };

interface Green {
  loaded: string[];
  ready: ChosenEngine;
  /** The suite with the test files that the build has made. */
  tests: Suite;
}

const SKIP_THE_STEPS =
  "If the tests need none of the other commands, name them alone with --runner and --test-command.";

const LEAVE_OUT_BUILT_TESTS =
  "To do without the tests of the build, name the others with --runner and --test-command.";

const commandsOf = (builds: Build[]): string[] => builds.flatMap(({ command }) => command ?? []);

/** The suite's tests with their preparation and these builds before them, as one command for swap. */
function asOneScript({ script, ...suite }: Suite, builds: Build[], swapReason: string): Suite {
  const { dir, env, command, bailCommand, filesCommand } = script ?? suite;
  const afterBuilds = (tests: string): string => [...commandsOf(builds), tests].join(" && ");
  const commands = {
    command: afterBuilds(command),
    bailCommand: afterBuilds(bailCommand),
    filesCommand: filesCommand && afterBuilds(filesCommand),
  };
  return { ...suite, dir, env, ...commands, swapReason, swapAdvice: SKIP_THE_STEPS };
}

export function runBaseline(context: BaselineContext, suite: Suite): Promise<ReadyEngine> {
  return showingBaseline(context, async () => {
    const ready = await afterPreparing(context, suite);
    try {
      context.scratch.throwIfEscaped();
    } catch (error) {
      await ready.engine.close();
      throw error;
    }
    return ready;
  });
}

async function afterPreparing(outer: BaselineContext, suite: Suite): Promise<ReadyEngine> {
  const { options, scratch } = outer;
  const { preparation, script = suite, builds = [] } = suite;
  // Whatever a command writes to the project itself is undone at once, so there it cannot run just once.
  const inPlace = (needed: Build[]): Promise<ReadyEngine> =>
    startEngine(outer, asOneScript(suite, needed, "with --in-place, what precedes the tests runs each time"));
  if (options.inPlace && preparation) return inPlace([]);

  const written = new Set(await prepare(outer, script, preparation?.commands ?? []));
  const context = { ...outer, scriptedReset: preparation && scriptedReset(outer, script, preparation) };
  const built: Build[] = [];
  for (;;) {
    const tried = await tryBaseline(context, suite, written);
    const failure = "red" in tried ? tried.red.message : undefined;
    const stale = tried.loaded.filter((file) => !written.has(file) && !context.sources.has(file));
    // Output that no mutant can change, and that the tests pass with, is what a plain run would use too.
    const inQuestion = failure === undefined ? buildsOfTargets(context, builds) : builds;
    const { root } = await scratch.sandbox(0);
    const loaded = stale.filter(
      (file) => inQuestion.some((build) => isOutputOf(build, file)) && (failure || statOf(join(root, file))),
    );
    const needed = neededBuilds(builds, loaded, failure, root).filter(
      (build) => build.command && !built.includes(build),
    );
    if (needed.length === 0 && "ready" in tried) return finish(context, suite, tried, { built, written });
    if (needed.length === 0 && "red" in tried) return afterRed(context, suite, built, tried.red);

    if ("ready" in tried) await tried.ready.engine.close();
    if (options.inPlace) return inPlace(needed);
    const example = loaded.find((file) => needed.some((build) => isOutputOf(build, file)));
    context.log.info(
      `The tests ${example ? `load ${example}` : "miss built output"}, so a build comes first.`,
    );
    built.push(...needed);
    for (const file of await prepare(context, script, commandsOf(needed))) written.add(file);
  }
}

async function tryBaseline(context: BaselineContext, suite: Suite, written: Set<string>): Promise<Tried> {
  const processes: TracedProcess[] = [];
  const watching = {
    ...context,
    generated: [...written],
    onTracedRun: (seen: TracedProcess[]) => processes.push(...seen),
  };
  const args =
    suite.argsWithGlobs && written.size > 0
      ? expandGlobs(suite.argsWithGlobs, join((await context.scratch.sandbox(0)).root, suite.dir))
      : suite.args;
  const tests = { ...suite, args };
  let ready: ChosenEngine;
  try {
    ready = await startEngine(watching, tests);
  } catch (error) {
    if (!isBaselineError(error)) throw error;
    return { red: error, loaded: [...filesReadBy(processes)] };
  }
  const loaded = [...new Set([...filesReadBy(processes), ...(ready.baseline.loaded ?? [])])];
  const isTraced = !!descriptorOf(suite.runner)?.warm || loaded.some((file) => isSourceName(file));
  const { mayLoadUnseen = [] } = ready.baseline;
  if ((isTraced && mayLoadUnseen.length === 0) || context.options.inPlace) return { ready, loaded, tests };
  const seen = isTraced ? loaded : [];
  const command = (isTraced && commandForFiles(tests, mayLoadUnseen)) || tests.command;
  return {
    ready,
    tests,
    loaded: [...seen, ...(await loadedUnseen(context, { ...tests, command }, [...written], new Set(seen)))],
  };
}

/** The tests may need what a step before them leaves running, or resets. Then the script must run as a whole. */
async function afterRed(
  context: BaselineContext,
  suite: Suite,
  built: Build[],
  red: Error,
): Promise<ReadyEngine> {
  context.scratch.throwIfEscaped();
  if (!suite.preparation?.mayServeTests) {
    if (!suite.swapReason && context.options.engine !== "swap") announce(context, suite, "warm");
    throw red;
  }
  const reason = `\`${suite.command}\` fails unless it is run as a part of the whole test script`;
  // The script has its own preparation, which must find the service as it was before that.
  const undoing = [...context.servedBy.values()].flat();
  await undoPreparations(context);
  return startEngine({ ...context, scriptedReset: undoing }, asOneScript(suite, built, reason));
}

/** Adds a build for each mutant, but only of the sources whose output the tests were seen to load. */
async function finish(
  context: BaselineContext,
  suite: Suite,
  { ready, loaded, tests }: Green,
  { built, written }: { built: Build[]; written: Set<string> },
): Promise<ReadyEngine> {
  const { project, mutants } = context;
  const builds = buildsOfTargets(context, suite.builds).filter((build) => built.includes(build));
  const command = [...commandsOf(builds), ...(suite.preparation?.commands ?? [])].join(" && ");
  // Nothing shows which packages the tests load, so each counts that a command has written after opening a source.
  const inPackages = mutants.some(({ file }) => context.opened.has(file))
    ? [...written].filter((file) => mayRun(file) && isInPackage(`/${file}`))
    : [];
  const candidates =
    command === "" ? [] : [...mayBeOutput(project.root, suite, loaded, written), ...inPackages];
  if (candidates.length === 0) {
    if (ready.name === "warm") announce(context, suite, "warm");
    return ready;
  }

  const found = await builtFrom(context, suite.script ?? suite, command, { loaded: candidates, written });
  const script = asOneScript(suite, builds, "");
  const reason = `the tests load ${found.outputs[0]}, a build of ${found.sources[0]}, so its mutants need \`${script.command}\``;
  const rebuilt = { ...script, swapReason: reason, swapAdvice: LEAVE_OUT_BUILT_TESTS };
  if (found.texts && found.sources.length > 0) {
    await ready.engine.close();
    context.log.info(
      `The tests load ${found.outputs.find((file) => found.texts?.outputs.has(file)) ?? found.outputs[0]}, so one build has all the mutants in it: ${command}`,
    );
    const outputs = new Set([...found.outputs, ...found.texts.outputs.keys()]);
    const hasEnums = found.sources.some((file) => hasEnum(context.sources.get(file)?.text ?? ""));
    const changing = hasEnums ? outputs : new Set(found.texts.outputs.keys());
    const oneBuild = {
      texts: found.texts,
      sources: new Set(found.sources),
      outputs,
      changing,
      tests,
      whole: rebuilt,
    };
    return startOnOneBuild({ ...context, generated: [...written] }, oneBuild, ready.name);
  }
  const chosen = withRebuilds(context, ready, rebuilt, found);
  if (ready.name === "warm") announce(context, chosen.name === "warm" ? suite : rebuilt, chosen.name);
  return chosen;
}

/** An incremental build may have had nothing to write, so code that git ignores or a build declares counts too. */
function mayBeOutput(root: string, { builds = [] }: Suite, loaded: string[], written: Set<string>): string[] {
  const own = new Set(projectFiles(root));
  const isUnwrittenOutput = (file: string): boolean =>
    isSourceName(file) && (!own.has(file) || builds.some((build) => isOutputOf(build, file)));
  return loaded.filter((file) => mayRun(file) && (written.has(file) || isUnwrittenOutput(file)));
}
