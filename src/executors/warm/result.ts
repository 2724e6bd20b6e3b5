import type { Failure, RunReply } from "../../runtime/core/protocol.ts";
import type { ServiceUse } from "../../sandbox/sandbox.ts";

/** Why a call to a worker got no answer. */
export interface EarlyEnd {
  /** `error` is a fault of the worker itself, and says nothing about the tests. Nor does a run that was `abandoned`. */
  cause: "time" | "memory" | "died" | "error" | "abandoned";
  message: string;
}

/** The result of one run of a unit: the worker's reply, or why there is none. */
export type UnitResult = Partial<ServiceUse> &
  (
    | { ms: number; reply: RunReply; earlyEnd?: undefined }
    | { ms: number; reply?: undefined; earlyEnd: EarlyEnd }
  );

/** An early end counts as a failure outside any test. */
export function failuresOf({ reply, earlyEnd }: UnitResult): Failure[] {
  return reply ? reply.failures : [{ message: earlyEnd.message }];
}

/** A test's id, or undefined for a failure outside any test. */
export type Site = Failure["test"];

export const sitesIn = (run: UnitResult): Site[] => failuresOf(run).map(({ test }) => test);
