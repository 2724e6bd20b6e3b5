// Reads what Vitest has heard of a run outside Node.

import type { RunnerTask, RunnerTestFile } from "vitest";
import {
  emptyRecording,
  type Recording,
  type RunReply,
  type RunRequest,
} from "../../../runtime/core/protocol.ts";
import { testNamer } from "../../../runtime/core/test-id.ts";
import type { Heard } from "../../../runtime/remote/probes.ts";
import { pathFrom } from "../../../util/paths.ts";
import { KEY } from "./set-up.ts";

function* testsIn(task: RunnerTask, titles: string[] = []): Generator<[RunnerTask, string[]]> {
  yield [task, titles];
  for (const child of task.type === "suite" ? task.tasks : []) yield* testsIn(child, [...titles, child.name]);
}

export interface Told extends Pick<RunReply, "failures" | "excused" | "insideTestsMs"> {
  recording: Recording;
  isEndless: boolean;
  /** False when a file has not said what it reached. */
  isComplete: boolean;
}

export function readFiles(files: RunnerTestFile[], root: string, { ignore, only }: RunRequest): Told {
  // Nothing shows what the tests draw by chance or wait for, so each kill gets its control.
  const recording = { ...emptyRecording(), nondeterministic: true, onlyReadsClocks: true };
  const told: Told = {
    failures: [],
    excused: [],
    insideTestsMs: 0,
    recording,
    isEndless: false,
    isComplete: true,
  };
  const idOf = testNamer();
  for (const file of files) {
    const heard = Reflect.get(file.meta, KEY) as Heard | undefined;
    told.isComplete &&= heard !== undefined || file.mode === "skip";
    told.isEndless ||= heard?.isEndless === true;
    recording.probes.push(...(heard?.probes[""] ?? []));
    recording.textProbes.push(...(heard?.textProbes ?? []));
    Object.assign(recording.loops, heard?.loops);
    for (const [task, titles] of testsIn(file)) {
      const { state, duration: ms = 0, errors = [] } = task.result ?? {};
      const message = errors.map((error) => `${error.name}: ${error.message}`).join("\n");
      if (task.type !== "test") {
        if (state === "fail" && errors.length > 0) told.failures.push({ message });
        continue;
      }
      const id = idOf({
        file: pathFrom(root, file.filepath),
        name: titles.join(" > ").replaceAll(root, "."),
      });
      const probes = heard?.probes[task.id] ?? [];
      if (state !== "pass" && state !== "fail" && probes.length === 0) continue;
      recording.tests.push({ id, ms, probes, nondeterministic: false });
      recording.timeoutMs = Math.max(recording.timeoutMs ?? 0, task.timeout);
      told.insideTestsMs += ms;
      if (state === "fail" && (only?.includes(id) ?? true))
        (ignore.includes(id) ? told.excused : told.failures)?.push({
          test: id,
          message,
          waitedMs: ms,
        });
    }
  }
  return told;
}
