// Which files are tests, and which flags they get, differs between versions of Node. So `node --test` is asked.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { StartRequest } from "../../runtime/core/protocol.ts";
import { GUARD_FILE } from "../../runtime/guard/trace-events.ts";
import { Refusal } from "../host/refusal.ts";
import { splitNodeOptions, takePreloads } from "../native/preloads.ts";

export interface TestPlan {
  files: string[];
  execArgv: string[];
  env: NodeJS.ProcessEnv;
}

/** Notes each process that the test runner is about to start, and does not start it. */
const recorder = `
require("node:child_process").ChildProcess.prototype.spawn = ({ args, envPairs }) => {
  require("node:fs").appendFileSync(__filename + ".log", JSON.stringify({ args, envPairs }) + "\\n");
  throw new Error("Not started.");
};`;

const refusals: [RegExp, string][] = [
  [/--(experimental-)?test-isolation[= ]none/, "all test files share one process"],
  [/--test-global-setup/, "the test runner has a global set-up"],
  [/--test-random[\w-]*/, "the tests run in a random order"],
  [/--experimental-(default-)?config-file/, "Node takes its flags from a config file"],
];

/** What the `tsx` command passes to Node 21 and later when it is given no files. */
const tsxPattern = "**/{test,test/**/*,test-*,*[.-_]test}.?(c|m)@(t|j)s";
const valueFlag = /^--(test-(concurrency|(name|skip)-pattern|shard|timeout)|(experimental-)?test-isolation)$/;

function runnerArgs({ args, command }: StartRequest["suite"]): string[] {
  const isReporter = (arg = ""): boolean => /^--test-reporter(-destination)?$/.test(arg);
  const kept = args.filter((arg, index) => !isReporter(arg.split("=")[0]) && !isReporter(args[index - 1]));
  const hasFiles = kept.some((arg, index) => !arg.startsWith("-") && !valueFlag.test(kept[index - 1] ?? ""));
  const byTsx = /(?<!(--import|--require|--loader|-r)[= ])\btsx .*--test\b/.test(command);
  return byTsx && !hasFiles && Number.parseInt(process.versions.node, 10) >= 21
    ? [...kept, tsxPattern]
    : kept;
}

export async function planTests({ suite, ownTmp }: StartRequest): Promise<TestPlan> {
  const inEnv = splitNodeOptions(process.env.NODE_OPTIONS);
  const given = [...inEnv, ...suite.nodeArgs, ...suite.args].join(" ");
  for (const [flag, reason] of refusals) {
    const [found] = flag.exec(given) ?? [];
    if (found) throw new Refusal(`${reason} (${found})`);
  }

  const script = join(ownTmp, "record-tests.cjs");
  writeFileSync(script, recorder);
  writeFileSync(`${script}.log`, "");
  // With the guard, this process would pass for one of the project's, and the test process for its child.
  const flags = takePreloads([...inEnv, ...suite.nodeArgs]).flags.filter(
    (flag) => !flag.endsWith(GUARD_FILE),
  );
  const args = [...flags, "--require", script, "--test", ...runnerArgs(suite)];
  await new Promise((done) =>
    execFile(
      process.execPath,
      args,
      { env: { ...process.env, NODE_OPTIONS: "" }, maxBuffer: Infinity },
      done,
    ),
  );
  const started = readFileSync(`${script}.log`, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line) as { args: string[]; envPairs: string[] });
  const [first] = started;
  if (!first)
    throw new Refusal(`\`${["node --test", ...runnerArgs(suite)].join(" ")}\` started no test file`);

  const forTests = first.args.filter((arg) => /^--(experimental-)?test-/.test(arg) && !valueFlag.test(arg));
  const env = Object.fromEntries(first.envPairs.map((pair) => pair.split(/=(.*)/s)));
  return {
    files: started.map((each) => each.args.at(-1) ?? ""),
    execArgv: [...suite.nodeArgs, ...new Set(forTests)],
    env: { ...env, NODE_OPTIONS: process.env.NODE_OPTIONS },
  };
}
