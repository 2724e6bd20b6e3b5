// Follows what a package makes through the variables, fields and typed parameters of a file.
import { ts } from "ts-morph";
import { dottedName, isAssignment, unwrap } from "../../../mutators/support/syntax.ts";
import { walkCode } from "../walk.ts";
import type { Imported, ImportOf } from "./imports.ts";

interface Origins {
  /** The variables and fields that hold such a value, by dotted name. */
  holders: Map<string, Imported>;
  originOf: ImportOf;
}

export function originsIn(
  tree: ts.SourceFile,
  importOf: ImportOf,
  isWanted: (origin: Imported) => boolean,
): Origins {
  const holders = new Map<string, Imported>();

  function originOf(expression: ts.Node): Imported | undefined {
    const node = unwrap(expression);
    const origin = holders.get(dottedName(node)) ?? importOf(node);
    if (origin) return isWanted(origin) ? origin : undefined;
    // What it makes in turn, as in `parent.child({ id })`.
    const isChain = ts.isCallExpression(node) || ts.isPropertyAccessExpression(node);
    return isChain ? originOf(node.expression) : undefined;
  }

  walkCode(tree, (node) => {
    for (const [name, value] of heldBy(node)) {
      const origin = originOf(value);
      if (origin) holders.set(name, origin);
    }
  });

  return { holders, originOf };
}

/** The names that a node declares or assigns, each with its value or the name of its type. */
function heldBy(node: ts.Node): [string, ts.Node][] {
  if (isAssignment(node))
    return dottedName(node.left).includes("?") ? [] : [[dottedName(node.left), node.right]];
  if (!ts.isVariableDeclaration(node) && !ts.isPropertyDeclaration(node) && !ts.isParameter(node)) return [];
  const value =
    node.type && ts.isTypeReferenceNode(node.type) ? firstName(node.type.typeName) : node.initializer;
  if (!value) return [];
  const name = node.name.getText();
  if (ts.isPropertyDeclaration(node)) return [[`this.${name}`, value]];
  const isField = ts.isParameterPropertyDeclaration(node, node.parent);
  return (isField ? [name, `this.${name}`] : [name]).map((each) => [each, value]);
}

function firstName(name: ts.EntityName): ts.Identifier {
  return ts.isIdentifier(name) ? name : firstName(name.left);
}
