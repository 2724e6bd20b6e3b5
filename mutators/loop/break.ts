import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const loopBreak: Mutator<SyntaxKind.BreakStatement | SyntaxKind.ContinueStatement> = {
  name: "loop/break",
  description: "Swaps `break` and `continue`.",
  kinds: [SyntaxKind.BreakStatement, SyntaxKind.ContinueStatement],
  *mutate(node) {
    if (!belongsToLoop(node.compilerNode)) return;
    const text = node.getText();
    yield replace(
      node,
      Node.isBreakStatement(node) ? text.replace("break", "continue") : text.replace("continue", "break"),
    );
  },
};

/** Inside a switch, a `break` without a label is about the switch. */
function belongsToLoop({ label, parent }: ts.BreakOrContinueStatement): boolean {
  const target = ts.findAncestor(parent, (each) =>
    label
      ? ts.isLabeledStatement(each) && each.label.text === label.text
      : ts.isSwitchStatement(each) || ts.isIterationStatement(each, false),
  );
  return target !== undefined && ts.isIterationStatement(target, true);
}
