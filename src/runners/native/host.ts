// Each run is a new process with the flags of a plain run, and with mutest's runtime as its first preload.
// Their loaders keep threads, so no idle process could be forked for them.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Unit } from "../../runtime/core/protocol.ts";
import { GUARD_FILE } from "../../runtime/guard/trace-events.ts";
import { Refusal } from "../host/refusal.ts";
import type { Framework, Start } from "../host/serve.ts";
import { isPath } from "../host/specifiers.ts";
import { launchNode, openTestProcesses } from "../host/test-processes.ts";
import type { SetUp } from "./link.ts";
import { splitNodeOptions, takePreloads } from "./preloads.ts";

export interface Launch {
  preload: URL;
  mainOf(unit: string): string;
  /** The flags and the environment of the process in which a plain run has its tests. */
  execArgv: string[];
  env: NodeJS.ProcessEnv;
  units: Unit[];
}

/** The flags for Node, with the runtime's ahead of all but the guard's. */
function flagsOf({ preload, execArgv, env }: Launch): string[] {
  const given = [...splitNodeOptions(env.NODE_OPTIONS), ...execArgv];
  const { preloads } = takePreloads(given);
  const guard = given.filter((flag) => flag.endsWith(GUARD_FILE));
  const rest = [...given.filter((flag) => !guard.includes(flag)), "--expose-internals"];
  const [off] = given.filter((flag) => /^--no-(experimental-)?require-module$/.test(flag));
  if (!off) return [...guard, `--require=${fileURLToPath(preload)}`, ...rest];
  // An import comes after every `--require`.
  if (preloads.require.some(isPath))
    throw new Refusal(`Node loads a file of the project before mutest's own (${off})`);
  return [...guard, `--import=${preload.href}`, ...rest];
}

export function hostTests(start: Start, launch: Launch): Framework {
  const { NODE_OPTIONS: nodeOptions, ...env } = launch.env;
  const flags = flagsOf(launch);
  const processes = openTestProcesses(start);
  const setUp: SetUp = {
    args: start.suite.args,
    only: start.suite.testFiles?.map((file) => join(start.root, file)),
    execArgv: launch.execArgv,
    nodeOptions,
  };
  return {
    units: launch.units,
    run: (request) =>
      processes.run(request, setUp, {
        launch: () => launchNode(start, [...flags, launch.mainOf(request.unit)], { env }),
      }),
    resume: processes.resume,
  };
}
