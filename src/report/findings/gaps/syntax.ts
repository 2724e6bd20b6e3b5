import { ts } from "ts-morph";

export function isFunction(node: ts.Node): boolean {
  return ts.isFunctionLike(node) || ts.isClassStaticBlockDeclaration(node);
}

/** Whether a node is of a kind, or has one in it. Every mutant in a large node asks, so the answers are kept. */
function holds(isKind: (node: ts.Node) => boolean): (node: ts.Node) => boolean {
  const answers = new WeakMap<ts.Node, boolean>();
  return function answer(node): boolean {
    if (!answers.has(node)) answers.set(node, isKind(node) || (node.forEachChild(answer) ?? false));
    return answers.get(node)!;
  };
}

export const holdsFunction = holds(isFunction);
export const holdsMarkup = holds(ts.isJsxOpeningLikeElement);
