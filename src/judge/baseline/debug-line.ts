import type { UnitResult } from "../../executors/warm/result.ts";
import type { Timed } from "./survey.ts";

/** Says how long a run of the baseline took, and what makes its unit cost more than others. */
export function debugLine({ id, skipIdle }: Timed, { ms, reply }: UnitResult): string {
  const { tests = [], nondeterministic } = reply?.recording ?? {};
  const count = nondeterministic ? "all" : tests.filter((test) => test.nondeterministic).length;
  const parts = [
    `baseline ${id}${skipIdle ? "" : " in real time"} ${ms.toFixed(1)} ms`,
    reply?.failures.length && `failed: ${reply.failures[0]?.message.split("\n")[0]}`,
    !reply?.inputs && "untraceable",
    reply?.metOutside && "keeps real time",
    reply?.recording?.fallbacks && "not always quiet",
    reply?.skippedMs && `skipped ${reply.skippedMs} ms`,
    count && `${count} of ${tests.length} tests nondeterministic`,
  ];
  return parts.filter(Boolean).join(", ");
}
