import { posix } from "node:path";
import type { Build, Suite } from "../model/suite.ts";
import type { RunnerCall } from "../runners/command-line/call.ts";
import { commandLine, type Env, inSubshell, textsOf, withEnv } from "../runners/command-line/words.ts";
import { descriptorOf } from "../runners/index.ts";
import { MutestError } from "../util/errors.ts";
import { type Buildable, buildScriptOf } from "./built.ts";
import { configsOf } from "./configs.ts";
import { expandGlobs } from "./globs.ts";
import type { Place } from "./place.ts";
import { isBuildTool, type TestRun } from "./runs.ts";
import { argsForFiles } from "./some-files.ts";
import type { Step } from "./step.ts";
import { stepsOfScript } from "./steps.ts";

/** These do not ask which script runs them, and the command reads better without the answer. */
const plainTools = /^(tsc|tsgo|rm|rimraf|mkdir|cp|mv) /;

export function suiteOf({ before, after, steps }: TestRun, place: Place, buildable: Buildable[]): Suite {
  const [main] = steps;
  const call = main.kind === "runner" ? main.call : undefined;
  const outer: Env = {
    CI: "true",
    ...place.env,
    npm_lifecycle_event: main.env.npm_lifecycle_event ?? "test",
  };
  const alone = steps.length === 1;
  const env = alone ? { ...outer, ...main.env, ...call?.env } : outer;
  const args = alone && call && argsForFiles(call);
  const forFiles = (step: Step): Step =>
    args && step === main ? { ...step, kind: "runner", call: { ...call, args } } : step;
  const joined = (all: Step[], given: Env, bail: boolean): string =>
    all.map((step) => stepCommand(step, given, bail)).join(" && ");
  const commands = (all: Step[], given: Env): Pick<Suite, "command" | "bailCommand" | "filesCommand"> => ({
    command: joined(all, given, false),
    bailCommand: joined(all, given, true),
    ...(args && { filesCommand: joined(all.map(forFiles), given, true) }),
  });
  const builds = buildable.flatMap((each) => buildOf(each, before, place, outer));
  const isPrepared = before.length > 0 || builds.length > 0;
  const suite: Suite = {
    dir: place.dir,
    runner: call?.runner ?? "command",
    ...(alone && main.kind === "script"
      ? { command: main.text, bailCommand: main.text }
      : commands(steps, env)),
    env,
    ...argumentsOf(call, place, isPrepared),
    swapReason: call
      ? call.swapReason
      : `\`${main.text}\` was not seen to start a test runner that mutest knows`,
    swapAdvice: call?.swapAdvice,
    isOpaque: call ? call.isWrapped : true,
  };
  if (descriptorOf(suite.runner)?.sharesProcess?.test(`${suite.command}\n${configsOf(place)}`))
    suite.sharesProcess = true;
  if (!isPrepared) return suite;
  const preparation = {
    commands: before.map((step) => stepCommand(step, outer, false)),
    mayServeTests: !before.every(isBuildTool),
    ...(after.length > 0 && { afterwards: after.map((step) => stepCommand(step, outer, false)) }),
  };
  // The variables of one step among several are set in the command, so that the others do not see them.
  const script = { dir: place.dir, env: outer, ...commands([...before, ...steps], outer) };
  return { ...suite, builds, script, ...(before.length > 0 && { preparation }) };
}

function argumentsOf(
  call: RunnerCall | undefined,
  place: Place,
  isPrepared: boolean,
): Pick<Suite, "args" | "nodeArgs" | "argsWithGlobs"> {
  const { args = [], nodeArgs = [] } = call ?? {};
  if (!args.some((word) => word.glob)) return { args: textsOf(args), nodeArgs };
  const line = commandLine(args);
  return { args: expandGlobs(line, place.path), nodeArgs, ...(isPrepared && { argsWithGlobs: line }) };
}

function buildOf({ builder, ...build }: Buildable, before: Step[], place: Place, outer: Env): Build[] {
  const script = buildScriptOf(builder) ?? "";
  const isInScript = ({ env, text }: Step): boolean =>
    env.npm_lifecycle_event === script || text === builder.manifest.scripts.get(script)?.trim();
  if (builder === place && before.some(isInScript)) return [build];
  try {
    return [{ ...build, command: buildCommand(builder, place, outer).join(" && ") || undefined }];
  } catch (error) {
    // A broken build script is no fault of tests that may never need it.
    if (error instanceof MutestError) return [];
    throw error;
  }
}

function stepCommand(step: Step, outer: Env, bail: boolean): string {
  const call = step.kind === "runner" ? step.call : undefined;
  const env = differences({ ...step.env, ...call?.env }, outer);
  if (step.kind === "script") return inSubshell(step.text, env, outer);
  if (plainTools.test(`${step.text} `)) delete env.npm_lifecycle_event;
  return withEnv(
    call ? commandLine([...call.start, ...(bail ? call.bail : []), ...call.args]) : step.text,
    env,
    outer,
  );
}

function buildCommand(target: Place, from: Place, outer: Env): string[] {
  const steps = stepsOfScript(buildScriptOf(target) ?? "", target).filter((step) => step.kind !== "check");
  const plain = steps.every((step) => plainTools.test(`${step.text} `));
  const inner = { ...outer, ...target.env };
  const commands = steps.map((step) => stepCommand(step, inner, true));
  if (target === from || commands.length === 0) return commands;
  const dir = posix.relative(`/${from.dir}`, `/${target.dir}`);
  return [inSubshell(commands.join(" && "), plain ? {} : differences(target.env, outer), outer, dir)];
}

/** A shell cannot set a name such as `npm_package_config_a-b`. */
function differences(env: Env, outer: Env): Env {
  return Object.fromEntries(
    Object.entries(env).filter(([name, value]) => outer[name] !== value && /^\w+$/.test(name)),
  );
}
