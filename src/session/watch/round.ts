// One round of watch mode, from its heading to its score.
import type { MutantResult, RunResult } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import { writeReportFiles } from "../../report/files/files.ts";
import { colorsFor } from "../../report/parts/colors.ts";
import { createView, textsOf, type View } from "../../report/parts/view.ts";
import { gateLines } from "../../report/reporter.ts";
import { createLog } from "../../report/terminal/log.ts";
import { caveatLines } from "../../report/terminal/pretty.ts";
import { createProgress } from "../../report/terminal/progress.ts";
import { layoutFor } from "../../report/terminal/summary.ts";
import { type Log, withoutRepeats } from "../../util/log.ts";
import type { Session } from "../session.ts";
import type { Gaps } from "./gaps.ts";
import { allFindingsLines, closedLine, differenceLines, newFindingsLines } from "./lines.ts";

/** What lasts from one round to the next. */
export interface Screen {
  gaps: Gaps;
  /** The notes, warnings and caveats that have been printed. Most would come again in each round. */
  said: Set<string>;
}

/** Each closed mutant gets a line, up to this many in a round. */
const CLOSED_SHOWN = 12;

export const print = (lines: string[]): void =>
  void (lines.length > 0 && process.stdout.write(`${lines.join("\n")}\n`));

export function viewOf({ root, options }: Pick<Session, "root" | "options">, sources: Source[] = []): View {
  return createView(root, options.cwd, sources, colorsFor(process.stdout));
}

function finish(
  session: Session,
  screen: Screen,
  result: RunResult,
  { showAll, ms }: { showAll: boolean; ms: number },
): void {
  const { options } = session;
  const view = viewOf(session, result.sources);
  const layout = layoutFor(process.stdout, options.allFindings || showAll);
  const difference = screen.gaps.finish(result.mutants);
  const caveats = [...caveatLines(result, view)];
  const isKnown = screen.said.has(caveats.join());
  screen.said.add(caveats.join());
  if (showAll || !difference.scoreBefore) {
    print(allFindingsLines(result, view, layout));
  } else {
    print(newFindingsLines(result, difference, view, layout));
    if (!isKnown || result.problems.length > 0) print(caveats);
    print(differenceLines(result, difference, ms, view, layout));
  }
  print(gateLines(result, options).map(view.colors.red));
}

export async function playRound(
  session: Session,
  screen: Screen,
  showAll: boolean,
  signal: AbortSignal,
): Promise<void> {
  const { options } = session;
  const began = performance.now();
  const progress = createProgress(process.stderr);
  const log: Log = withoutRepeats(
    createLog(options, (text) => progress.above(() => process.stderr.write(text))),
    screen.said,
  );
  const view = viewOf(session);
  let textOf = textsOf([]);
  let closed = 0;

  function showIfClosed(mutant: MutantResult): void {
    if (!screen.gaps.closes(mutant) || ++closed > CLOSED_SHOWN) return;
    const line = closedLine(mutant, textOf(mutant.file), view, layoutFor(process.stdout, false));
    progress.above(() => print([line]));
  }

  const result = await session
    .run({
      log,
      signal,
      onStart(total, sources) {
        textOf = textsOf(sources);
        if (!options.quiet) progress.start(total);
      },
      onBaseline: (state) => void (options.quiet || progress.baseline(state)),
      onEarlyKill: (mutant) => showIfClosed({ ...mutant, status: "killed" }),
      onTested: progress.count,
      onForecast: progress.forecast,
      onVerdict: showIfClosed,
    })
    .finally(progress.stop);
  if (closed > CLOSED_SHOWN) print([`${view.colors.green("closed")} and ${closed - CLOSED_SHOWN} more`]);
  try {
    await writeReportFiles(result, options, log);
  } finally {
    finish(session, screen, result, { showAll, ms: performance.now() - began });
  }
}
