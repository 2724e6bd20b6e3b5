// Calls exported code with made-up arguments. It must not get out of this process, nor keep it for ever.

import childProcess, { ChildProcess } from "node:child_process";
import dgram from "node:dgram";
import { syncBuiltinESMExports } from "node:module";
import { Server, Socket } from "node:net";
import { types } from "node:util";
import { interceptIfPresent } from "../core/intercept.ts";
import { isProjectCall } from "../core/stack.ts";
import { type Facts, type Program, RESULT, THROWN } from "../core/study.ts";
import { loopStride } from "../probes/names.ts";
import { listenToLoops } from "../probes/probe-target.ts";
import { factsOf } from "./facts.ts";
import { literalOf } from "./literal.ts";

export interface Called {
  facts: Facts;
  isAsync: boolean;
  /** Why no test should make this call: it `leaves` the process or waits for something, or it `crashes`, never ends or asks where it is. */
  flaw?: "leaves" | "crashes";
}

/** Compiles a program once. */
export type Caller = (program: Program) => () => Promise<Called>;

const mostIterations = 16 * loopStride;
/** A promise that needs nothing but other promises settles within this many turns. */
const mostTurns = 300;
/** What the engine throws, where the code itself has no error for the input. */
const CRASH =
  /^(Cannot (read|set|destructure|convert|use|assign)|Invalid (array|string|count|time|code)|Maximum call stack|Reduce of)|is not (a function|iterable|defined|a constructor)|^The ".*" argument must/;

/** Undefined for a crash, which no test should pin. */
export function thrownFacts(error: unknown): Facts | undefined {
  const message = (error as Error | undefined)?.message;
  if (typeof message !== "string" || CRASH.test(message)) return undefined;
  return { [THROWN]: literalOf(message.split("\n")[0]!.slice(0, 100))! };
}

/** `names` are the values that a program may use. */
export function createCaller(
  realm: typeof globalThis,
  names: Record<string, unknown>,
  hidden: ReadonlySet<string>,
): Caller {
  let flaw: Called["flaw"];
  function stop(why: Called["flaw"]): never {
    flaw ??= why;
    throw new Error("mutest has stopped this call.");
  }

  const exits: [object, ...string[]][] = [
    [Socket.prototype, "connect"],
    [Server.prototype, "listen"],
    [dgram.Socket.prototype, "send"],
    [ChildProcess.prototype, "spawn"],
    [childProcess, "spawnSync", "execSync", "execFileSync"],
    [realm, "fetch"],
    [realm.process, "exit", "kill"],
  ];
  for (const [owner, ...keys] of exits)
    for (const key of keys) interceptIfPresent(owner, key, () => stop("leaves"));
  // The copy lies in another folder than the project, and at another depth.
  for (const owner of new Set([process, realm.process]))
    interceptIfPresent(owner, "cwd", (proceed, args) => {
      if (isProjectCall(false)) flaw ??= "crashes";
      return proceed(args);
    });
  syncBuiltinESMExports();
  listenToLoops((_, iterations) => iterations >= mostIterations && stop("crashes"));

  function thrown(error: unknown): Facts {
    const facts = thrownFacts(error);
    if (!facts) flaw ??= "crashes";
    return facts ?? { [THROWN]: '"a crash"' };
  }

  async function settled(promise: Promise<unknown>): Promise<Facts> {
    const ends: Facts[] = [];
    promise.then(
      (value) => ends.push(factsOf({ [RESULT]: value }, hidden)),
      (error: unknown) => ends.push(thrown(error)),
    );
    for (let turn = 0; ends.length === 0 && turn < mostTurns; turn++) await Promise.resolve();
    return ends[0] ?? ((flaw = "leaves"), {});
  }

  return ({ steps, call }) => {
    const used = Object.keys(names).filter(
      (name) => call.includes(name) || steps.some((step) => step.includes(name)),
    );
    // A step that rejects would otherwise end the process.
    const lead = steps.map((step) =>
      step.startsWith("const ") ? `${step};` : `(${step})?.catch?.(() => {});`,
    );
    const run = new realm.Function(...used, `${lead.join("")} return ${call};`);
    return async () => {
      flaw = undefined;
      try {
        const result: unknown = run(...used.map((name) => names[name]));
        const isAsync = types.isPromise(result);
        return {
          facts: isAsync ? await settled(result) : factsOf({ [RESULT]: result }, hidden),
          isAsync,
          flaw,
        };
      } catch (error) {
        return { facts: thrown(error), isAsync: false, flaw };
      }
    };
  };
}
