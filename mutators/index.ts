import type { Mutator } from "../src/mutants/mutator.ts";
import { branchCase } from "./branch/case.ts";
import { branchElse } from "./branch/else.ts";
import { branchIf } from "./branch/if.ts";
import { expressionComparison } from "./expression/comparison.ts";
import { expressionRemove } from "./expression/remove.ts";
import { statementRemove } from "./statement/remove.ts";

/** When two make the same text, the earlier one keeps the mutant. Add new ones at the end, so that no checksum moves. */
export const builtinMutators: readonly Mutator[] = [
  branchIf,
  branchElse,
  branchCase,
  expressionComparison,
  expressionRemove,
  statementRemove,
];
