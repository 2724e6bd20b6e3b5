import { relative } from "node:path";
import { installedProgram } from "../project/installed.ts";
import {
  commandLine,
  wordsOf,
  type Env,
  programOf,
  quote,
  type Word,
} from "../runners/command-line/words.ts";
import { usageError } from "../util/errors.ts";
import { readCalls, type ScriptCall } from "./calls.ts";
import { isCheck, isFanOut } from "./checks.ts";
import { readFramework } from "./frameworks.ts";
import { expandAsYarn } from "./globs.ts";
import { readNode } from "./node.ts";
import { manifestName, type Place } from "./place.ts";
import { type Command, parseScript } from "./shell.ts";
import type { Step } from "./step.ts";
import { unwrap } from "./wrappers.ts";

const maxScriptCalls = 1000;

interface Context {
  place: Place;
  /** The scripts that are being read, outermost first. */
  callers: string[];
  count: { calls: number };
}

/** The steps of one of a package's scripts, with its pre- and post-script. */
export function stepsOfScript(name: string, place: Place): Step[] {
  const call = { name, args: [], hooks: !place.manager.modernYarn };
  return readCall(call, place.env, { place, callers: [], count: { calls: 0 } });
}

/** The steps of a command that stands in for the test script. */
export function stepsOfCommand(text: string, place: Place): Step[] {
  return readScript(
    text,
    { ...place.env, npm_lifecycle_event: "test" },
    { place, callers: [], count: { calls: 0 } },
  );
}

function readCall({ name, args, hooks }: ScriptCall, env: Env, outer: Context): Step[] {
  const { place } = outer;
  return (hooks ? [`pre${name}`, name, `post${name}`] : [name]).flatMap((script) => {
    const text = place.manifest.scripts.get(script);
    if (!text?.trim()) return [];
    const callers = [...outer.callers, script];
    if (outer.callers.includes(script) || ++outer.count.calls > maxScriptCalls) {
      const fault = outer.callers.includes(script)
        ? `in a circle (${callers.join(" → ")})`
        : `more than ${maxScriptCalls} times`;
      throw usageError(
        `The scripts in ${manifestName(place)} call each other ${fault}. Fix them, or pass --test-command.`,
      );
    }
    const line = script === name && args.length > 0 ? `${text} ${commandLine(args)}` : text;
    const steps = readScript(line, { ...env, npm_lifecycle_event: script }, { ...outer, callers });
    // The name says what an unknown program in it is for.
    const lints = /^(pre|post)?lint(:|$)/.test(script) && !steps.some((step) => step.kind === "runner");
    return lints ? steps.map((step): Step => ({ ...step, kind: "check" })) : steps;
  });
}

function readScript(text: string, env: Env, context: Context): Step[] {
  const { place } = context;
  // Scripts that only say that there are no tests, as npm's placeholder does.
  if (/^\s*(echo [^&|;<>`$]*(&&|;)\s*)?exit( \d+)?\s*$/.test(text)) return [];
  // Jest's manual gives Yarn users this way to start it with flags for Node.
  const located = text.replaceAll(/\$\(yarn bin (\w+)\)/g, (whole, name: string) => {
    const program = installedProgram(place.path, name);
    return program ? quote(relative(place.path, program)) : whole;
  });
  const commands = parseScript(located, env);
  if (!commands)
    return [{ kind: "script", text: place.manager.plugAndPlay ? `yarn exec ${quote(text)}` : text, env }];
  const steps = commands.flatMap((command) => readCommand(command, context));
  if (!place.manager.modernYarn || context.callers.length === 0) return steps;
  return withYarnGlobs(steps, place) ?? [{ kind: "other", text: `yarn exec ${quote(text)}`, env }];
}

function readCommand(command: Command, context: Context): Step[] {
  const { place } = context;
  const { env, words } = command;
  const base = { text: commandLine(words), env };
  const program = programOf(words[0]);
  if (/^(echo|true|:)$/.test(program)) return [];
  if (isFanOut(words, place)) return [{ ...base, kind: "fan-out" }];

  const scripts = readCalls(words, place);
  if (scripts) {
    const each = scripts.calls.map((call) => readCall(call, env, context));
    const working = each.filter((steps) => steps.some((step) => step.kind !== "check"));
    // What runs side by side may need to: a server and its tests, for one.
    const inTurn = working.length < 2 || working.flat().every((step) => /^(runner|check)$/.test(step.kind));
    return !scripts.parallel || inTurn ? each.flat() : [{ ...base, kind: "other" }];
  }
  if (isCheck(words, place)) return [{ ...base, kind: "check" }];

  const wrapped = unwrap(command, place);
  if (wrapped) {
    const steps = readCommand(wrapped.inner, context);
    if (wrapped.kept) return behind(wrapped.kept, steps, wrapped.inner);
    return wrapped.measures ? [{ kind: "check", text: program, env }, ...steps] : steps;
  }
  const call = /^(node|tsx)$/.test(program)
    ? readNode(words, place.path)
    : readFramework(program, words.slice(0, 1), words.slice(1), place.path);
  const step: Step = call ? { ...base, kind: "runner", call } : { ...base, kind: "other" };
  return [place.manager.plugAndPlay ? throughYarn(step, words) : step];
}

/** Only Yarn can start a program that lies in one of its archives. */
function throughYarn(step: Step, words: Word[]): Step {
  const yarn = wordsOf("yarn", "exec");
  if (step.kind !== "runner") return { ...step, text: commandLine([...yarn, ...words]) };
  const swapReason = "Yarn's Plug'n'Play keeps the test runner in an archive";
  const swapAdvice = 'With "nodeLinker: node-modules" in .yarnrc.yml, it runs warm.';
  return { ...step, call: { ...step.call, start: [...yarn, ...step.call.start], swapReason, swapAdvice } };
}

/** Puts steps behind a wrapper that cannot be left out. */
function behind(wrapper: Word[], steps: Step[], inner: Command): Step[] {
  const working = steps.filter((step) => step.kind !== "check");
  const [only] = working;
  if (working.length !== 1 || only?.kind !== "runner") {
    return [{ kind: "other", text: commandLine([...wrapper, ...inner.words]), env: inner.env }];
  }
  const start = [...wrapper, ...only.call.start];
  const program = programOf(wrapper[0]);
  const isWrapped = /^(dotenv|dotenvx|env-cmd)$/.test(program);
  const call = { ...only.call, start, isWrapped, swapReason: `\`${program}\` starts the tests` };
  return steps.map((step) => (step === only ? { ...only, call } : step));
}

function withYarnGlobs(steps: Step[], place: Place): Step[] | undefined {
  const expanded = steps.map((step) => {
    if (step.kind !== "runner") return step;
    const args = expandAsYarn(step.call.args, place);
    return args && { ...step, call: { ...step.call, args } };
  });
  return expanded.every((step) => step !== undefined) ? expanded : undefined;
}
