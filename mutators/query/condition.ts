import { Node, SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { calledName } from "../support/calls.ts";
import { dropItem, keyOf } from "../support/lists.ts";

const JOINS = /^\$?(and|or)$/i;
/** Methods whose first argument is a filter, in TypeORM, Mongoose, MongoDB and Knex. */
const TAKES_FILTER =
  /^(where|andWhere|(find|findOne|findAndCount|count|exists)By(OrFail)?|findOne(And\w+|OrFail)?|(update|delete)(One|Many)|countDocuments)$/;

function isFilter(node: ts.ObjectLiteralExpression): boolean {
  const { parent } = node;
  if (/^(where|\$match)$/.test(keyOf(parent))) return true;
  // Prisma and TypeORM take options under some of the same names.
  const isOptions = node.properties.some((each) => /^(where|data)$/.test(keyOf(each)));
  return (
    !isOptions &&
    ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    TAKES_FILTER.test(calledName(parent))
  );
}

function conditionsIn(node: ts.Node): readonly ts.Node[] {
  if (ts.isObjectLiteralExpression(node)) return isFilter(node) ? node.properties : [];
  if (ts.isCallExpression(node)) return JOINS.test(calledName(node)) ? node.arguments : [];
  const isJoined = JOINS.test(keyOf(node.parent) || calledName(node.parent));
  return isJoined && ts.isArrayLiteralExpression(node) ? node.elements : [];
}

export const queryCondition: Mutator<
  SyntaxKind.CallExpression | SyntaxKind.ObjectLiteralExpression | SyntaxKind.ArrayLiteralExpression
> = {
  name: "query/condition",
  description: "Drops one condition from `and(…)`, `or(…)` or a `where` object.",
  kinds: [SyntaxKind.CallExpression, SyntaxKind.ObjectLiteralExpression, SyntaxKind.ArrayLiteralExpression],
  *mutate(node: Node) {
    const conditions = conditionsIn(node.compilerNode);
    if (conditions.length < 2) return;
    for (const each of conditions)
      if (!ts.isSpreadElement(each) && !ts.isSpreadAssignment(each)) yield dropItem(node, conditions, each);
  },
};
