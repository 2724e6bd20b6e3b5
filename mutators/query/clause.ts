import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { chainOf, dropLink } from "../support/calls.ts";

const CLAUSE =
  /^((and|or)?(where|having)\w*|orderBy|addOrderBy|groupBy|limit|offset|distinct|onConflictDoNothing)$/i;
/** Lists and streams have methods of these names too, so they count only in a chain that is plainly a query. */
const SHORT_CLAUSE = /^(skip|take|order|range|eq|neq|gte?|lte?|is|in|i?like)$/;
const QUERY = /^(select|find|createQueryBuilder)$/;

export const queryClause: Mutator<SyntaxKind.CallExpression> = {
  name: "query/clause",
  description: "Drops a filter, an order or a limit from the chain of a query builder.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    const [name = "", ...before] = chainOf(node.compilerNode).reverse();
    // `Object.groupBy(list)` and `_.orderBy(list)` work on their argument.
    if (before.length === 1 && /^(_|R|Object|Map|lodash)$/.test(before[0]!)) return;
    if (CLAUSE.test(name) || (SHORT_CLAUSE.test(name) && before.some((each) => QUERY.test(each))))
      yield* dropLink(node);
  },
};
