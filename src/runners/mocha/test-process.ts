// The first preload of the process in which Mocha's tests run.

import { join } from "node:path";
import { WORKER_ID } from "../../model/service.ts";
import type { Run } from "../../runtime/run.ts";
import { warmFramework } from "../host/framework.ts";
import type { SetUp } from "../native/link.ts";
import { describeError, exitsEarly, takeJob } from "../native/test-process.ts";
import { mochaPackage } from "./descriptor.ts";
import { readOptions, runMocha } from "./internals.ts";
import { followTests } from "./tests.ts";

function runTests(run: Run, { args, only }: SetUp): void {
  const bin = join(warmFramework(mochaPackage).dir, "bin", "mocha.js");
  process.argv = [process.execPath, bin, ...args];
  Object.assign(Reflect.get(process, "mainModule") ?? {}, { filename: bin });
  let [hasFailures, isOver] = [false, false];

  run.onExit((code, error) => {
    if (error !== undefined) run.fail(describeError(error));
    // Mocha counts the failures that the run ignores, and the run has heard of the others.
    else if (code !== 0 && !hasFailures) run.fail(lastError ?? `The test process exited with code ${code}.`);
    else if (!isOver) run.endedEarly(exitsEarly);
  });
  // Mocha prints why a file did not load, and exits.
  let lastError: string | undefined;
  const { error: print } = console;
  console.error = function error(...given: unknown[]) {
    if (!isOver && String(given[0]).includes("Exception during run")) lastError = describeError(given.at(-1));
    print.apply(this, given);
  };

  const { options } = readOptions(args);
  // Mocha would add the files that its config names.
  if (only) Object.assign(options, { _: only });
  // Mocha counts its workers from 0.
  if (options.parallel) process.env.MOCHA_WORKER_ID = String(Number(process.env[WORKER_ID]) - 1);
  runMocha(
    options,
    (runner) => {
      followTests(runner, run);
      runner.on("fail", () => (hasFailures = true));
      runner.on("end", () => (isOver = true));
    },
    run.allowWait,
    run.linger,
  );
}

const job = takeJob();
if (job) Reflect.set(process, Symbol.for("mutest.runMocha"), () => runTests(job.run, job.setUp));
