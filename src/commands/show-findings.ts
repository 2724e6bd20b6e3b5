// `mutest show` without a checksum: all that the last run left undetected. No test runs.

import type { Options } from "../model/options.ts";
import { findingsOf } from "../report/findings/findings.ts";
import { surroundingsOf } from "../report/findings/surroundings.ts";
import { colorsFor } from "../report/parts/colors.ts";
import { createView } from "../report/parts/view.ts";
import { mutantLiner } from "../report/terminal/jsonl.ts";
import { layoutFor, listLines } from "../report/terminal/summary.ts";
import type { Log } from "../util/log.ts";
import { lastRunToday } from "./last-run-today.ts";

export function showFindings(options: Options, log: Log): string[] {
  const last = lastRunToday(options, log);
  const view = createView(last.root, options.cwd, last.sources, colorsFor(process.stdout));
  const findings = findingsOf(last, surroundingsOf(last));
  if (options.format === "jsonl")
    return findings.flatMap(({ mutants }) => mutants).map(mutantLiner(last.root, last.sources, view));
  return listLines(findings, view, layoutFor(process.stdout, true)).slice(0, -1);
}
