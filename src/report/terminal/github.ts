import type { Mutant } from "../../model/mutant.ts";
import type { RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import { findingsOf } from "../findings/findings.ts";
import { briefly } from "../parts/caveats.ts";
import { describeEdit, missLines } from "../parts/describe.ts";
import { gapsText } from "../parts/finding.ts";
import { repositoryPaths } from "../parts/repository.ts";
import { printable, statusWords } from "../parts/text.ts";
import { textsOf } from "../parts/view.ts";

type Properties = Record<string, string | number>;

/** Workflow commands, which GitHub Actions shows beside the code. */
export function* annotationLines(result: RunResult): Generator<string> {
  const pathOf = repositoryPaths(result.root);
  const textOf = textsOf(result.sources);
  for (const { file, message } of result.problems) {
    yield command("error", { file: pathOf(file), title: "File could not be mutated" }, [briefly(message)]);
  }
  const findings = findingsOf(result, { changed: result.changed });
  // GitHub shows only the first few warnings of a step, so one mutant of each finding comes before all the others.
  const leads = new Map(findings.map((finding) => [finding.gaps[0].mutant, finding]));
  const others = result.mutants.filter(
    (mutant) => mutant.status === "error" || (isUndetected(mutant) && !leads.has(mutant)),
  );
  for (const mutant of [...leads.keys(), ...others]) {
    const title = `${mutant.mutator}: ${mutant.lostKill ? "lost kill" : statusWords(mutant.status)}`;
    const finding = leads.get(mutant);
    yield command(
      mutant.status === "error" ? "error" : "warning",
      { file: pathOf(mutant.file), ...regionOf(mutant), title },
      [
        describeEdit(textOf(mutant.file), mutant),
        ...(mutant.status === "error" ? [] : missLines(mutant, pathOf)),
        ...(finding ? [gapsText(finding)] : []),
        ...(mutant.reason ? [briefly(mutant.reason)] : []),
        ...(finding?.testFile ? [`Extend ${pathOf(finding.testFile)}.`] : []),
        `mutest show ${mutant.checksum}`,
      ],
    );
  }
}

/** GitHub takes columns only within one line. */
function regionOf({ location: { start, end } }: Mutant): Properties {
  const lines = { line: start.line, endLine: end.line };
  return start.line === end.line ? { ...lines, col: start.column, endColumn: end.column } : lines;
}

function command(level: "warning" | "error", properties: Properties, message: string[]): string {
  const escape = (text: string, special: RegExp): string =>
    printable(text)
      .replace(special, encodeURIComponent)
      .replace(/##(vso)?\[/g, "##$1\\[");
  const pairs = Object.entries(properties).map(
    ([name, value]) => `${name}=${escape(String(value), /[%\n:,]/g)}`,
  );
  return `::${level} ${pairs.join(",")}::${escape(message.join("\n"), /[%\n]/g)}`;
}
