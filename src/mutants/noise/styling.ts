import { ts } from "ts-morph";
import { dottedName } from "../../../mutators/support/syntax.ts";
import { isComponent } from "../../util/components.ts";
import { changesState, contains } from "./effects.ts";
import type { NoiseFilter } from "./filter.ts";
import { hides } from "./hiding.ts";
import type { ImportOf } from "./imports.ts";
import { declaredBy, looksLikeStyle, type Names, namesIn } from "./styled-names.ts";
import { keyOf } from "./values.ts";

const CLASS_NAME = /^className$|ClassName$/;
const ATTRIBUTE = /^(class|classes|classList|classNames|style|sx|css|tw)$/;
const PACKAGES =
  /^(clsx|classnames|tailwind-(merge|variants)|class-variance-authority|cva|styled-components|@emotion\/(css|styled)|@vanilla-extract\/css|@stylexjs\/stylex)(\/|$)/;
/** These are known from any module, since projects wrap them. */
const HELPERS = /^(cn|cx|clsx|cva|twMerge|css|keyframes|styled|makeStyles|StyleSheet)$/;
/** The arguments of these are a tag and its attributes. */
const MAKES_ELEMENT = /^styled$|\.(attrs|withConfig)$/;

export const styling: NoiseFilter = {
  name: "styling",
  open({ file, text, tree, importOf }) {
    const names = namesIn(tree, isComponent(file) ? text : undefined);
    const hasMarkup = isComponent(file) || /\.[jt]sx$/i.test(file);
    const roots = new Map<ts.Node, boolean>();

    function isRoot(node: ts.Node): boolean {
      if (!roots.has(node)) {
        // Constants may refer to each other in a circle.
        roots.set(node, false);
        const isStyle = isGivenAsStyle(node, importOf, hasMarkup) || isOnlyUsedAsStyle(node);
        roots.set(node, isStyle && !changesState(node));
      }
      return roots.get(node)!;
    }

    function isOnlyUsedAsStyle(node: ts.Node): boolean {
      const declared = declaredBy(node.parent);
      return (
        declared?.value === node && looksLikeStyle(node) && !!names.usesOf(declared.name)?.every(isStyling)
      );
    }

    function isStyling(node: ts.Node): boolean {
      let root: ts.Node | undefined;
      for (let each = node; !ts.isSourceFile(each); each = each.parent) if (isRoot(each)) root = each;
      return !!root && !mayHide(node, root, names);
    }

    return ({ node }) => (isStyling(node) ? "Only changes how something looks" : undefined);
  },
};

function isGivenAsStyle(node: ts.Node, importOf: ImportOf, hasMarkup: boolean): boolean {
  const { parent } = node;
  if (ts.isJsxAttribute(node))
    return ATTRIBUTE.test(node.name.getText()) || CLASS_NAME.test(node.name.getText());
  if (ts.isCallExpression(parent) || ts.isTaggedTemplateExpression(parent)) {
    const callee = ts.isCallExpression(parent) ? parent.expression : parent.tag;
    const imported = node === callee || MAKES_ELEMENT.test(dottedName(callee)) ? undefined : importOf(callee);
    if (!imported) return false;
    return PACKAGES.test(imported.module) || HELPERS.test(imported.name) || HELPERS.test(dottedName(callee));
  }
  // Away from markup, a `className` may be that of a class in some program.
  return hasMarkup && CLASS_NAME.test(keyOf(node) ?? (ts.isBindingElement(node) ? node.name.getText() : ""));
}

/** Whether the node holds something that hides or disables, or has a say in whether that applies. */
function mayHide(node: ts.Node, root: ts.Node, names: Names): boolean {
  const followed = new Set<string>();
  const holdsHiding = (holder: ts.Node): boolean =>
    contains(holder, (each) => {
      if (hides(each)) return true;
      if (!ts.isIdentifier(each) || followed.has(each.text)) return false;
      followed.add(each.text);
      return names.valuesOf(each.text).filter(looksLikeStyle).some(holdsHiding);
    });
  const chooses = (each: ts.Node): boolean =>
    ts.isConditionalExpression(each) ||
    ts.isBinaryExpression(each) ||
    ts.isBlock(each) ||
    ts.isElementAccessExpression(each);
  const decides = (each: ts.Node): boolean => {
    if (each === node || chooses(each)) return holdsHiding(each);
    if (!ts.isPropertyAssignment(each)) return ts.isTemplateExpression(each) && hides(each);
    return hides(each) || (ts.isComputedPropertyName(each.name) && holdsHiding(each.name));
  };
  return !!ts.findAncestor(node, (each) => (each === root.parent ? "quit" : decides(each)));
}
