// Tests run in a child of the worker, since only then can their flags for Node come from a framework's config.
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describeExit } from "../../../util/exit.ts";
import type { Answer, Call, Calls, RunRequest, StartRequest, Unit } from "../../protocol.ts";
import type { Framework } from "../../serve.ts";
import { Refusal } from "../refusal.ts";
import type { TestProcessRequest } from "./link.ts";
import { splitNodeOptions, takePreloads } from "./preloads.ts";

export interface Launch {
  script: URL;
  /** The flags and the environment of the process in which a plain run has its tests. */
  execArgv: string[];
  env: NodeJS.ProcessEnv;
  units: Unit[];
}

interface Exit {
  exited: Parameters<typeof describeExit>[0];
}

interface TestProcess {
  call<Name extends keyof Calls>(name: Name, request: Call<Name>["request"]): Promise<Reply<Name>>;
  end(): Promise<unknown>;
}

type Reply<Name extends keyof Calls> = Exclude<ReturnType<Calls[Name]>, boolean> | Exit;

async function startTestProcess(start: StartRequest, launch: Launch): Promise<TestProcess> {
  const { NODE_OPTIONS: nodeOptions, ...env } = launch.env;
  const { execArgv } = launch;
  const { preloads, flags } = takePreloads([...splitNodeOptions(nodeOptions), ...execArgv]);
  const child = spawn(process.execPath, [...flags, "--expose-internals", fileURLToPath(launch.script)], {
    env,
    stdio: ["ignore", "inherit", "inherit", "ipc"],
    windowsHide: true,
  });
  let settle: ((answer: Answer | Exit) => void) | undefined;
  let exit: Exit | Answer | undefined;
  const gone = new Promise<Exit | Answer>((done) => {
    child.on("exit", (code, signal) => done({ exited: { code, signal } }));
    child.on("error", ({ message }) => child.pid === undefined && done({ error: message }));
  }).then((result) => settle?.((exit = result)));
  child.on("message", (answer: Answer) => settle?.(answer));

  const call: TestProcess["call"] = async (name, request) => {
    const answer = await new Promise<Answer | Exit>((done) => {
      settle = done;
      if (exit) done(exit);
      else child.send({ name, request }, () => {});
    });
    if ("error" in answer) throw new Error(answer.error);
    return "reply" in answer ? (answer.reply as never) : answer;
  };

  const request: TestProcessRequest = { ...start, preloads, execArgv, nodeOptions };
  const reply = await call("start", request);
  if ("exited" in reply) throw new Error(`the test process ${describeExit(reply.exited)} as it started`);
  if ("unavailable" in reply) throw new Error(reply.unavailable);
  return { call, end: () => (child.kill("SIGKILL"), gone) };
}

/** From this renewal on, the next process starts before it is needed. */
const renewalsBeforeSpare = 3;

export async function hostTests(start: StartRequest, launch: Launch): Promise<Framework> {
  process.on("disconnect", () => process.exit(1));
  let current = await startTestProcess(start, launch);
  const startup = await current.call("startup", null);
  let spare: Promise<TestProcess> | undefined;
  let renewals = 0;

  async function run(request: RunRequest): ReturnType<Framework["run"]> {
    const reply = await current.call("run", request);
    if (!("exited" in reply)) return reply;
    const died = `The test process ${describeExit(reply.exited)}.`;
    if (reply.exited.code !== 0 || (request.record && launch.units.length > 1)) return { died };
    // Whether earlier failures still count depends on how much of them had been reported.
    const caller = launch.units.length > 1 ? `a test of ${request.unit}` : "a test";
    throw new Refusal(`${caller} calls process.exit(0), so only a plain run can tell whether the tests pass`);
  }

  return {
    units: launch.units,
    run,
    configFiles: () => ("inputs" in startup ? startup.inputs.map((file) => resolve(start.root, file)) : []),
    async renew() {
      await current.end();
      current = await (spare ?? startTestProcess(start, launch));
      spare = ++renewals < renewalsBeforeSpare ? undefined : startTestProcess(start, launch);
      spare?.catch(() => {});
    },
  };
}
