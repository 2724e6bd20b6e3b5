// Follows a constant to the places that read it.
import { ts } from "ts-morph";
import { mayAct } from "./effects.ts";
import { namesIn } from "./styled-names.ts";

/**
 * Tells whether a node declares constants that are read only where `isSink` says, and takes no action to do so.
 * Names are matched by their text within the block, so one that is shadowed there can only keep mutants.
 */
export function feedsOnly(
  tree: ts.SourceFile,
  isSink: (use: ts.Node) => boolean,
): (node: ts.Node) => boolean {
  let names: ReturnType<typeof namesIn> | undefined;
  const endsInSink = (name: ts.BindingName, block: ts.Node): boolean => {
    if (!ts.isIdentifier(name)) {
      const elements = [...name.elements].filter(ts.isBindingElement);
      // What one element takes, a rest element does not get, so all of them must end there.
      return elements.length > 0 && elements.every((element) => endsInSink(element.name, block));
    }
    names ??= namesIn(tree);
    const uses = names.usesOf(name.text)?.filter(({ pos, end }) => block.pos <= pos && end <= block.end);
    return !!uses && uses.length > 0 && uses.every(isSink);
  };
  // At the top of a file, a constant may also be read by an importer or by markup.
  return (node) =>
    ts.isVariableStatement(node) &&
    ts.isBlock(node.parent) &&
    (node.declarationList.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const &&
    node.declarationList.declarations.every(({ name }) => endsInSink(name, node.parent)) &&
    !mayAct(node);
}
