// A class or a style that hides or disables an element changes what a user can do, so it is no mere styling.
import { ts } from "ts-morph";
import { fixedText, keyOf } from "./values.ts";

/** A whole class, so not `overflow-hidden`, nor `disabled:opacity-50`, which only follows a state. */
const HIDING_CLASS =
  /^!?((is|has|u)[-_]?|[\w-]+(--|__))?(hidden|hide|invisible|visible|show|shown|open|closed|collapsed?|expanded|disabled|readonly|d-none|sr-only|visually-?hidden|opacity-0|pointer-events-none)$/i;
const HIDING_CSS =
  /\b(display|pointer-?events)\s*:[^;]*\bnone\b|\bvisibility\s*:|\bopacity\s*:[^;]*(?<![\w.])0(?![\w.])/i;

export function textHides(text: string): boolean {
  return HIDING_CSS.test(text) || text.split(/[\s$'"`{},]+/).some((name) => HIDING_CLASS.test(name));
}

/** Whether the node itself, and not just a part of it, names such a class or sets such a style. */
export function hides(node: ts.Node): boolean {
  // As in `styles.hidden`, or in `isOpen ? "0" : "-100%"`, which slides a drawer out of sight.
  if (ts.isIdentifier(node)) return !ts.isBindingElement(node.parent) && HIDING_CLASS.test(node.text);
  if (ts.isTemplateExpression(node)) {
    // What is put into it may be the `none` of its `display`, or say which picture is shown.
    if (HIDING_CSS.test(node.getText()) || /\burl\([^)]*\$/.test(fixedText(node) ?? "")) return true;
  }
  const key = keyOf(node);
  if (key === undefined) {
    // The value of a style is no class, as in `overflow: "hidden"`.
    return !/^(overflow|backface)/.test(keyOf(node.parent) ?? "") && textHides(fixedText(node) ?? "");
  }
  if (!/^(display|visibility|opacity|pointer-?events)$/i.test(key)) return textHides(key);
  const value = ts.isPropertyAssignment(node) ? node.initializer : undefined;
  return !value || !ts.isLiteralExpression(value) || HIDING_CSS.test(`${key}: ${value.text}`);
}
