import { type Node, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";

/** `whole` without one item of a list in it. The list must have another. */
export function dropItem(whole: Node, list: readonly ts.Node[], item: ts.Node): Edit {
  const at = list.indexOf(item);
  const next = list[at + 1];
  const [from, to] = next ? [item.getStart(), next.getStart()] : [list[at - 1]!.end, item.end];
  const { text } = item.getSourceFile();
  return replace(whole, text.slice(whole.getStart(), from) + text.slice(to, whole.getEnd()));
}

/** The name of a property, unless it is computed. */
export function keyOf(node: ts.Node): string {
  const isProperty = ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
  return isProperty && "text" in node.name ? node.name.text : "";
}
