// What no test checks, for the mutators of queries, routes and schemas.
import { ts } from "ts-morph";
import { say } from "./sentence.ts";
import type { Site } from "./site.ts";
import type { Phrase } from "./words.ts";

/** The item of a list, the link of a chain or the decorator that the mutant has dropped. */
function dropped({ node, original, mutant: { replacement } }: Site): string {
  if (ts.isCallExpression(node) && original.startsWith(replacement))
    return original.slice(replacement.length).trim();
  const {
    arguments: list,
    properties,
    elements,
  } = node as Partial<ts.CallExpression & ts.ObjectLiteralExpression & ts.ArrayLiteralExpression>;
  const items: readonly ts.Node[] = list ?? properties ?? elements ?? [];
  const isMoved = (item: ts.Node): boolean =>
    !replacement.startsWith(item.getText(), item.getStart() - node.getStart());
  return items.find(isMoved)?.getText() ?? original;
}

export const servicePhrases: Record<string, Phrase> = {
  "query/condition": (site) => say`a row for which only ${dropped(site)} decides`,
  "route/guard": (site) => say`a request that ${dropped(site)} refuses or changes`,
  "query/clause": (site) => say`a result that ${dropped(site)} changes`,
  "validation/rule": (site) => say`an input that only ${dropped(site)} refuses`,
};
