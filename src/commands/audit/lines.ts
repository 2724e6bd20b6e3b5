import type { AuditedTest, RunResult } from "../../model/result.ts";
import { isDetected } from "../../model/score.ts";
import type { View } from "../../report/parts/view.ts";
import { plural } from "../../util/text.ts";

const checksumsShown = 4;

const total = (tests: AuditedTest[]): number => tests.reduce((sum, { ms }) => sum + ms, 0);
const time = (ms: number): string => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

function killsText({ kills, uniqueKills }: AuditedTest): string {
  if (kills === 0) return "";
  if (uniqueKills.length === 0) return ` (${plural(kills, "kill")})`;
  const shown = uniqueKills.slice(0, checksumsShown).map((checksum) => checksum.slice(0, 8));
  return ` (${plural(kills, "kill")}, ${uniqueKills.length} unique: ${shown.join(" ")}${uniqueKills.length > checksumsShown ? " …" : ""})`;
}

export function auditLines({ audit: tests = [], mutants }: RunResult, view: View): string[] {
  const section = (heading: string, own: AuditedTest[]): string[] =>
    own.length === 0
      ? []
      : [
          view.colors.bold(`${heading}: ${plural(own.length, "test")}, ${time(total(own))}`),
          ...own
            .toSorted((a, b) => b.ms - a.ms)
            .map(
              (test) => `${time(test.ms).padStart(9)}  ${view.test(test)}${view.colors.dim(killsText(test))}`,
            ),
          "",
        ];
  const redundant = tests.filter(({ isRedundant }) => isRedundant);
  const kept = tests.filter(({ isRedundant }) => !isRedundant);
  const unexplained = mutants.filter((each) => isDetected(each) && !each.killers).length;
  const files = new Set(mutants.map(({ file }) => file)).size;
  return [
    ...section(
      "Kill what no other test does",
      kept.filter(({ uniqueKills }) => uniqueKills.length > 0),
    ),
    ...section(
      "Needed once the redundant tests are gone",
      kept.filter(({ uniqueKills }) => uniqueKills.length === 0),
    ),
    ...section(
      "Redundant, since others cover their kills",
      redundant.filter(({ kills }) => kills > 0),
    ),
    ...section(
      "Redundant, since they kill nothing",
      redundant.filter(({ kills }) => kills === 0),
    ),
    `${redundant.length} of the ${plural(tests.length, "test")} that reach a mutant can go together, and no kill is lost.`,
    ...(unexplained > 0
      ? [
          `No single test was seen to fail with ${plural(unexplained, "detected mutant")}, so all their tests count as needed.`,
        ]
      : []),
    `This speaks only for the ${plural(files, "mutated file")}. A test may guard other code, or a fault that no mutant stands for.`,
  ];
}
