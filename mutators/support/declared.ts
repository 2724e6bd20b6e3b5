// What a file itself says of its types. A mutator sees one file, so that a checksum depends on nothing else.
import { ts } from "ts-morph";
import { memoizeWeakly } from "../../src/util/collections.ts";

type Declaration = ts.TypeAliasDeclaration | ts.InterfaceDeclaration | ts.EnumDeclaration;

const declarationsIn = memoizeWeakly((tree: ts.SourceFile) => {
  const all = tree.statements.filter(
    (each): each is Declaration =>
      ts.isTypeAliasDeclaration(each) || ts.isInterfaceDeclaration(each) || ts.isEnumDeclaration(each),
  );
  return new Map(all.map((each) => [each.name.text, each]));
});

export const declarationOf = (name: ts.Node): Declaration | undefined =>
  ts.isIdentifier(name) ? declarationsIn(name.getSourceFile()).get(name.text) : undefined;

/** All the nodes of a kind in a file, in order. */
export function finder<Found extends ts.Node>(
  is: (node: ts.Node) => node is Found,
): (tree: ts.SourceFile) => Found[] {
  return memoizeWeakly((tree: ts.SourceFile) => {
    const found: Found[] = [];
    const visit = (node: ts.Node): void => void (is(node) && found.push(node), node.forEachChild(visit));
    visit(tree);
    return found;
  });
}

export const isTypeScript = (node: ts.Node): boolean => /\.[cm]?tsx?$/.test(node.getSourceFile().fileName);
