// A lookup table is a set, a map or an array that is written out in the source, and only ever asked about single keys.
// An edit of one entry matters only to a test that asks for that entry.
import { ts } from "ts-morph";
import { nodeAround, unwrap, wrapped } from "../../../mutators/support/syntax.ts";
import type { Key } from "../../runtime/probes/checks.ts";
import { type Edit, editedText, parseElements } from "./edited.ts";
import { isCondition } from "./expression-sites.ts";
import { functionScopeOf, hasModifier, type Scopes } from "./scopes.ts";
import { literalOf } from "./terms.ts";

export interface TableSite {
  node: ts.Node;
  keys: Key[];
}

/** "Set" or "Map" for a `new` of the built-in one, with at most one argument. */
function collectionOf(node: ts.Node, scopes: Scopes): string | undefined {
  if (!ts.isNewExpression(node) || (node.arguments?.length ?? 0) > 1) return undefined;
  const { expression: name } = node;
  if (!ts.isIdentifier(name) || !["Set", "Map"].includes(name.text)) return undefined;
  return scopes.declarationOf(name) ? undefined : name.text;
}

/** The map that has the node as the value of an entry. */
function mapHolding(node: ts.Node, scopes: Scopes): ts.Node | undefined {
  const { parent: entry } = node;
  if (!ts.isArrayLiteralExpression(entry) || entry.elements[1] !== node) return undefined;
  if (ts.isSpreadElement(entry.elements[0] ?? entry)) return undefined;
  const entries = wrapped(entry).parent;
  const map = ts.isArrayLiteralExpression(entries) ? wrapped(entries).parent : undefined;
  return map && collectionOf(map, scopes) === "Map" ? map : undefined;
}

const isPrivateConstant = (node: ts.Node): node is ts.VariableDeclaration & { name: ts.Identifier } =>
  ts.isVariableDeclaration(node) &&
  ts.isIdentifier(node.name) &&
  (node.parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const &&
  !hasModifier(node, ts.ModifierFlags.Export);

/** Whatever is not plainly something else counts as a use. */
function usesOf(declaration: ts.VariableDeclaration & { name: ts.Identifier }, scopes: Scopes): ts.Node[] {
  return scopes.named(declaration.name.text).filter((name) => {
    const { parent } = name;
    const isLabel =
      (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) && parent.name === name;
    return (
      name !== declaration.name &&
      !isLabel &&
      !ts.isTypeQueryNode(parent) &&
      scopes.declarationOf(name) === declaration
    );
  });
}

/** Follows a value through the file. `depth` is the number of maps that lie around the table in that value. */
function isOnlySearched(expression: ts.Node, depth: number, scopes: Scopes, seen: ts.Node[] = []): boolean {
  const node = wrapped(expression);
  const { parent } = node;
  const follow = (next: ts.Node, nextDepth = depth): boolean =>
    !seen.includes(node) && isOnlySearched(next, nextDepth, scopes, [...seen, node]);

  if (isCondition(node)) return true;
  if (ts.isPropertyAccessExpression(parent)) {
    const call = parent.parent;
    if (!ts.isCallExpression(call) || call.expression !== parent || call.arguments.length !== 1) return false;
    if (ts.isSpreadElement(call.arguments[0] ?? call)) return false;
    if (parent.name.text === "get") return depth === 0 || follow(call, depth - 1);
    return ["has", "includes"].includes(parent.name.text);
  }
  if (ts.isConditionalExpression(parent)) return follow(parent);
  if (ts.isBinaryExpression(parent)) {
    const operator = parent.operatorToken.getText();
    // A table is truthy, so `&&` passes on only its right operand.
    if (operator === "&&" && parent.left === node) return true;
    return ["&&", "||", "??"].includes(operator) && follow(parent);
  }
  if (isPrivateConstant(parent)) return usesOf(parent, scopes).every((use) => follow(use));
  const map = mapHolding(node, scopes);
  return map !== undefined && follow(map, depth + 1);
}

/** Whether evaluating it can neither throw nor do anything else. */
function isInert(expression: ts.Node, scopes: Scopes): boolean {
  const node = unwrap(expression);
  if (literalOf(node) !== undefined) return true;
  if (ts.isArrayLiteralExpression(node)) return node.elements.every((each) => isInert(each, scopes));
  if (ts.isNewExpression(node)) {
    const [items] = node.arguments ?? [];
    const isList = !items || (ts.isArrayLiteralExpression(unwrap(items)) && isInert(items, scopes));
    return collectionOf(node, scopes) === "Set" && isList;
  }
  const declaration = ts.isIdentifier(node) ? scopes.declarationOf(node) : undefined;
  return (
    !!declaration &&
    ts.isVariableDeclaration(declaration) &&
    declaration.end <= node.pos &&
    functionScopeOf(declaration) === functionScopeOf(node)
  );
}

/** The key, and all else in the entry. Undefined when the key is not written out. */
function entryOf(element: ts.Node, isMap: boolean): { key: Key; rest: ts.Node[] } | undefined {
  const node = unwrap(element);
  if (isMap && !ts.isArrayLiteralExpression(node)) return undefined;
  const [name, ...rest] = isMap ? (node as ts.ArrayLiteralExpression).elements : [node];
  const key = name ? literalOf(unwrap(name)) : null;
  return key === undefined || typeof key === "boolean" ? undefined : { key, rest };
}

/** The entries that an edit takes out of a list, and those that it puts in. */
function changedEntries(list: ts.ArrayLiteralExpression, edit: Edit): (readonly ts.Node[] | undefined)[] {
  const element = list.elements.find((each) => each.getStart() <= edit.start && edit.end <= each.end);
  if (element) return [[element], parseElements(editedText(element, edit), list)];
  const [edited, another] = parseElements(editedText(list, edit), list) ?? [];
  return [
    list.elements,
    edited && !another && ts.isArrayLiteralExpression(edited) ? edited.elements : undefined,
  ];
}

function siteAt(list: ts.ArrayLiteralExpression, edit: Edit, scopes: Scopes): TableSite | undefined {
  const { parent } = wrapped(list);
  const collection = collectionOf(parent, scopes);
  const node = collection ? parent : list;
  if (!isOnlySearched(node, 0, scopes)) return undefined;
  const [old, now] = changedEntries(list, edit).map((elements) =>
    elements?.map((element) => entryOf(element, collection === "Map")),
  );
  if (!old || !now) return undefined;
  const entries = [...old, ...now];
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  // A new key for the same value leaves the value's code as it was, whatever that does.
  const [before, after] = [old, now].map((side) => side.flatMap((entry) => entry?.rest ?? []));
  const isKept = before?.map((each) => each.getText()).join() === after?.map((each) => each.getText()).join();
  if (!isKept && !entries.every(({ rest }) => rest.every((each) => isInert(each, scopes)))) return undefined;
  return { node, keys: [...new Set(entries.map(({ key }) => key))] };
}

/** The innermost table is best, since it tells more keys apart. */
export function tableSite(file: ts.SourceFile, edit: Edit, scopes: Scopes): TableSite | undefined {
  if (scopes.named("eval").length > 0) return undefined;
  for (let node = nodeAround(file, edit); ts.isExpression(node); node = node.parent) {
    const site = ts.isArrayLiteralExpression(node) ? siteAt(node, edit, scopes) : undefined;
    if (site) return site;
  }
  return undefined;
}
