// Puts the packages into one copy. Each copy has a thread, since the work is tens of thousands of system calls.
import { parentPort, workerData } from "node:worker_threads";
import { linkAll, type LinkJob } from "./link-all.ts";
import { pruneStore } from "./store.ts";

const job = workerData as LinkJob;
parentPort?.postMessage(linkAll(job));
if (job.prunes) pruneStore(job.store);
