import { ts } from "ts-morph";

/** Tells whether a node lies in one that passes the test, which is made once for each node. */
export function insideAny(test: (node: ts.Node) => boolean): (node: ts.Node) => boolean {
  const known = new Map<ts.Node, boolean>();
  const isInside = (node: ts.Node): boolean => {
    let answer = known.get(node);
    if (answer === undefined)
      known.set(node, (answer = !ts.isSourceFile(node) && (test(node) || isInside(node.parent))));
    return answer;
  };
  return isInside;
}
