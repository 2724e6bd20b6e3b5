// The first preload of a process in which a file of node:test runs, as it would under `node --test`.
import { WORKER_ID } from "../../model/service.ts";
import type { Run } from "../../runtime/run.ts";
import { describeError, exitsEarly, takeJob } from "../native/test-process.ts";
import { loadTestRunner } from "./internals.ts";
import { followTests } from "./tests.ts";

function follow(run: Run): void {
  const tests = followTests(loadTestRunner(), run, process.argv[1] ?? "", run.linger);
  run.onExit((code, error) => {
    // The run has heard of that already.
    if (tests.hasFailed()) return;
    const late = tests.root()?.diagnostics.find((line) => line.startsWith("Error: "));
    if (code === 0) return void (tests.isRunning() && run.endedEarly(exitsEarly));
    run.fail(
      late ?? (error === undefined ? `The test process exited with code ${code}.` : describeError(error)),
    );
  });
}

if (process.env.NODE_TEST_WORKER_ID) process.env.NODE_TEST_WORKER_ID = process.env[WORKER_ID];
const job = takeJob();
if (job) follow(job.run);
