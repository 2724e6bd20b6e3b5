// Vitest takes the clocks as it loads, and times the tests by them. So they must be driven before that.

import { isMainThread } from "node:worker_threads";
import { driveClocks } from "../../runtime/clock/clocks.ts";
import { watchReachingOut } from "./before-job.ts";

if (isMainThread) driveClocks();
if (isMainThread) watchReachingOut();
process.execArgv = process.execArgv.filter((flag) => flag !== `--import=${import.meta.url}`);
