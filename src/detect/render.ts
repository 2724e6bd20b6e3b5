import { posix } from "node:path";
import type { Suite } from "../model/suite.ts";
import { buildScriptOf } from "./built.ts";
import { expandGlobs } from "./globs.ts";
import type { Place } from "./place.ts";
import type { Step } from "./step.ts";
import { stepsOfScript } from "./steps.ts";
import type { Tests } from "./tests.ts";
import { commandLine, type Env, inSubshell, withEnv } from "./words.ts";

/** These do not ask which script runs them, and the command reads better without the answer. */
const plainTools = /^(tsc|tsgo|rm|rimraf|mkdir|cp|mv) /;

/** The suite that runs the builds of `built`, in order, and then the tests. */
export function suiteOf({ place, steps }: Tests, built: Place[]): Suite {
  const main = steps.find((step) => step.kind === "runner") ?? steps.at(-1);
  const call = main?.kind === "runner" ? main.call : undefined;
  const alone = steps.length === 1 && built.length === 0;
  // The variables of one step among several are set in the command, so that the others do not see them.
  const env: Env = {
    CI: "true",
    ...place.env,
    npm_lifecycle_event: main?.env.npm_lifecycle_event ?? "test",
    ...(alone ? main?.env : {}),
    ...call?.env,
  };
  const builds = built.flatMap((target) => buildCommand(target, place, env));
  const command = (bail: boolean): string =>
    alone && main?.kind === "script"
      ? main.text
      : [...builds, ...steps.map((step) => stepCommand(step, env, bail))].join(" && ");
  const oneRunner = steps.every((step) => step.kind !== "runner" || step.call.runner === call?.runner);
  return {
    dir: place.dir,
    runner: call && oneRunner ? call.runner : "command",
    command: command(false),
    bailCommand: command(true),
    env,
    args: call ? expandGlobs(call.args, place) : [],
    nodeArgs: call?.nodeArgs ?? [],
    swapReason: swapReasonOf(steps, built),
  };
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

function swapReasonOf(steps: Step[], built: Place[]): string | undefined {
  if (built.length > 0) {
    const names = built.map(
      (target) => target.manifest.name ?? (target.dir === "." ? "the project" : target.dir),
    );
    return `the tests use built output, so each mutant needs a build of ${names.join(", ")}`;
  }
  const script = steps.find((step) => step.kind === "script");
  if (script) return `only the shell can read \`${script.text}\``;
  const other = steps.find((step) => step.kind !== "runner");
  if (other) return `the test script ${steps.length > 1 ? "also " : ""}runs \`${other.text}\``;
  if (steps.length > 1) return "the test script starts a test runner more than once";
  return steps[0]?.kind === "runner" ? steps[0].call.swapReason : undefined;
}
