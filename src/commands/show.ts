import { exampleAdder } from "../cache/examples.ts";
import { digestOf } from "../cache/last-run.ts";
import type { Options } from "../model/options.ts";
import type { Verdict } from "../model/result.ts";
import { colorsFor } from "../report/parts/colors.ts";
import { FULL_DIFF } from "../report/parts/diff.ts";
import { exampleText } from "../report/parts/finding.ts";
import { harmless, harmlessLine } from "../report/parts/text.ts";
import { createView, type View } from "../report/parts/view.ts";
import { mutantLiner } from "../report/terminal/jsonl.ts";
import { mutantHeading, reasonLines } from "../report/terminal/pretty.ts";
import type { Log } from "../util/log.ts";
import { plural } from "../util/text.ts";
import { findMutant } from "./find-mutant.ts";

const REASON_LINES = 40;

/** One mutant of today's code, with its latest verdict. No test runs. */
export async function showMutant(checksum: string, options: Options, log: Log): Promise<string> {
  const { root, source, mutant, last } = await findMutant(checksum, options, log);
  const view = createView(root, options.cwd, [source], colorsFor(process.stdout));
  const verdict = mutant.status ? { status: mutant.status, reason: mutant.reason } : last;
  const example = verdict && exampleAdder(root, [source])({ ...mutant, status: verdict.status }).example;
  if (options.format === "jsonl")
    return mutantLiner(root, [source], view)({ ...verdict, ...mutant, example });
  const retest = `mutest --only ${mutant.checksum}`;
  const paragraphs = [
    [mutantHeading({ ...mutant, status: verdict?.status }, view), ...view.fileDiff(mutant, FULL_DIFF)],
    ...(verdict ? verdictParagraphs(verdict, view) : [[`To test it: ${retest}`]]),
    example
      ? [
          harmlessLine(exampleText(example)),
          `This test for ${view.path(example.testFile)} kills it:`,
          "",
          harmless(example.test),
        ]
      : [],
    last && verdict === last && last.source !== digestOf(source.text)
      ? [`The file has changed since this verdict. To test it again: ${retest}`]
      : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

function verdictParagraphs({ status, reason, killedBy, coveredBy = [] }: Verdict, view: View): string[][] {
  const reach = status === "survived" ? "reached it and still passed" : "reached it";
  return [
    killedBy ? [`Killed by ${view.test(killedBy)}`] : [],
    reason ? ["Reason:", ...reasonLines(reason, REASON_LINES)] : [],
    status === "no-coverage" ? ["No test reaches it."] : [],
    coveredBy.length > 0
      ? [`${plural(coveredBy.length, "test")} ${reach}:`, ...coveredBy.map((test) => `  ${view.test(test)}`)]
      : [],
  ];
}
