// Joins the causes in one file into findings.
import { ts } from "ts-morph";
import type { MutantResult } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import type { Cause } from "./cause.ts";
import { causesIn } from "./causes.ts";
import type { Finding, Gap } from "./finding.ts";
import { say } from "./gaps/sentence.ts";
import { precedenceOf } from "./gaps/survivor.ts";
import { isFunction } from "./gaps/syntax.ts";
import { scopesIn } from "./scope.ts";
import { isData } from "./table.ts";

export type Group = Pick<Finding, "kind" | "mutants" | "gaps">;

const MOST_GAPS = 3;

/** Takes all the mutants of one file. Each undetected one is in exactly one group. */
export function groupsIn(source: Source, mutants: MutantResult[]): Group[] {
  const causes = causesIn(source, mutants);
  const scopeOf = scopesIn(source.text);
  const scoped = causes.map((cause) => ({ cause, ...scopeOf(cause) })).sort((a, b) => a.start - b.start);
  const clusters: Cause[][] = [];
  let reach = -1;
  for (const { cause, start, end } of scoped) {
    if (start >= reach) clusters.push([]);
    clusters.at(-1)!.push(cause);
    reach = Math.max(reach, end);
  }
  const groups = clusters.map(groupOf);
  const isUntouched = mutants.every(({ status }) => ["no-coverage", "skipped", "ignored"].includes(status));
  // A run may have only some of a file's mutants. If all of those are deep in functions, the tests may well call these.
  return isUntouched && groups.length > 1 && causes.some(isOutermost) ? [wholeFile(groups)] : groups;
}

function isOutermost({ site, start }: Cause): boolean {
  return !ts.findAncestor(site.node, (node) => isFunction(node) && node.getStart() < start);
}

/** What explains the most comes first: the largest code that is lost whole, and then the most telling mutator. */
function byWeight(a: Cause, b: Cause): number {
  const size = ({ isWhole, start, end }: Cause): number => (isWhole ? end - start : -1);
  const precedence = ({ kind, site }: Cause): number =>
    kind === "line" || kind === "function" ? precedenceOf(site.mutant.mutator) : Number.MAX_SAFE_INTEGER;
  return size(b) - size(a) || precedence(a) - precedence(b) || byPlace(a.site.mutant, b.site.mutant);
}

function byPlace(a: MutantResult, b: MutantResult): number {
  return a.start - b.start || b.end - a.end || (a.checksum < b.checksum ? -1 : 1);
}

function groupOf(causes: Cause[]): Group {
  const inOrder = causes.toSorted((a, b) => byPlace(a.site.mutant, b.site.mutant));
  const told: Cause[] = [];
  for (const cause of causes.toSorted(byWeight)) {
    const isNew = told.every(({ start, end }) => end <= cause.start || cause.end <= start);
    if (isNew && told.length < MOST_GAPS) told.push(cause);
  }
  // Gaps of the same sort are easier to follow from left to right.
  const sortOf = ({ isWhole, site }: Cause): number => (isWhole ? 0 : isData(site.mutant) ? 2 : 1);
  told.sort((a, b) => sortOf(a) - sortOf(b) || (a.isWhole ? 0 : a.start - b.start));
  const gaps = told.map(({ site, start, end, sentence }): Gap => {
    const covered = inOrder.filter((each) => start <= each.start && each.end <= end);
    return { mutant: site.mutant, sentence: sentence(covered) };
  });
  return {
    kind: told[0]!.kind,
    mutants: inOrder.map(({ site }) => site.mutant),
    gaps: gaps as Group["gaps"],
  };
}

/** A file in which no test reaches anything is one finding, shown by its largest region. */
function wholeFile(groups: Group[]): Group {
  const mutants = groups.flatMap((group) => group.mutants);
  const [largest] = groups.reduce((a, b) => (b.mutants.length > a.mutants.length ? b : a)).gaps;
  const opening = say`No test reaches any of these ${mutants.length} mutants, in ${groups.length} parts of the file. `;
  return { kind: "unreached", mutants, gaps: [{ ...largest, sentence: [...opening, ...largest.sentence] }] };
}
