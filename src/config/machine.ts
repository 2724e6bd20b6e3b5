import { availableParallelism, totalmem } from "node:os";
import type { Options } from "../model/options.ts";
import { cpuQuota, memoryLimit } from "./control-groups.ts";

/** What this process may use. */
export interface Machine {
  cores: number;
  memoryMb: number;
}

type Workers = Pick<Options, "concurrency" | "maxMemory">;

/** The rest of the memory is for mutest itself and the type checker. */
const WORKERS_SHARE = 0.75;
/** Enough to start a test framework. With less, sound tests would be stopped. */
const LEAST_MB = 1024;
const MOST_MB = 2048;

export function thisMachine(): Machine {
  return {
    cores: Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuQuota("/")))),
    memoryMb: Math.min(totalmem(), process.constrainedMemory() || Infinity, memoryLimit("/")) / 2 ** 20,
  };
}

/** Megabytes for a step that runs before any worker starts, and so has the room of them all. */
export const memoryForOne = ({ concurrency, maxMemory }: Workers): number => concurrency * maxMemory;

/** Chooses what is not given, so that all the workers can reach their limit at once. */
export function fitWorkers({ cores, memoryMb }: Machine, given: Partial<Workers>): Workers {
  const room = Math.floor(memoryMb * WORKERS_SHARE);
  const fitting = Math.floor(room / (given.maxMemory ?? LEAST_MB));
  const concurrency = given.concurrency ?? Math.max(1, Math.min(cores, fitting));
  const share = Math.max(Math.floor(room / concurrency), Math.min(LEAST_MB, room));
  return { concurrency, maxMemory: given.maxMemory ?? Math.min(MOST_MB, share) };
}
