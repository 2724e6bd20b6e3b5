import { ts } from "ts-morph";
import { unwrap } from "../../../mutators/support/syntax.ts";
import type { MutantResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import type { Source } from "../../model/source.ts";
import { firstIndex } from "../../mutants/positions.ts";
import type { Cause } from "./cause.ts";
import { say } from "./gaps/sentence.ts";
import { type Site, sitesIn } from "./gaps/site.ts";
import { survivorSentence } from "./gaps/survivor.ts";
import { functionOf } from "./gaps/words.ts";
import { tableCause } from "./table.ts";
import { unreachedCause } from "./unreached.ts";

/** The mutators that take away all the code in their span. */
const REMOVERS = /^(branch\/(if|else|case)|error\/|loop\/body$|statement\/remove$|jsx\/child$|template\/)/;

/** The cause of each undetected mutant of one file. The other mutants show what the tests reach. */
export function causesIn(source: Source, mutants: MutantResult[]): Cause[] {
  const reached = mutants
    .filter(({ status }) => status === "killed" || status === "timeout" || status === "survived")
    .map(({ start }) => start)
    .sort((a, b) => a - b);
  const isReached = (start: number, end: number): boolean =>
    (reached[firstIndex(reached.length, (index) => reached[index]! >= start)] ?? Infinity) < end;
  return mutants
    .filter(isUndetected)
    .map(sitesIn(source))
    .map((site) =>
      site.mutant.status === "no-coverage"
        ? unreachedCause(site, isReached)
        : (tableCause(site) ?? survivorCause(site)),
    );
}

function survivorCause(site: Site): Cause {
  const { mutant, node, original, inTemplate } = site;
  const owner = /^function\/(body|return-value|empty-result)$/.test(mutant.mutator)
    ? functionOf(site)
    : undefined;
  // A condition whose branch can be emptied is explained by that.
  const guard = mutant.mutator === "branch/if" ? ts.findAncestor(node.parent, ts.isIfStatement) : undefined;
  return {
    kind: owner ? "function" : "line",
    site,
    start: (owner ?? guard)?.getStart() ?? mutant.start,
    end: owner?.end ?? mutant.end,
    isWhole: owner !== undefined || REMOVERS.test(mutant.mutator),
    sentence(covered) {
      const outcomes = covered
        .filter((each) => each.site.node === node && each.site.original === original)
        .map((each) => each.site.mutant.mutator);
      return outcomes.includes("condition/true") && outcomes.includes("condition/false")
        ? say`No test checks a case whose result depends on ${inTemplate ? original : unwrap(node)}.`
        : survivorSentence(site);
    },
  };
}
