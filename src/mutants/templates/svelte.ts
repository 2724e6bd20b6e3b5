import { blank, extractScripts } from "../../util/components.ts";
import type { Span } from "../tokens.ts";
import { roleOfBinding, type Slot } from "./slot.ts";

/** Svelte 4 and 5 have different names for some nodes and fields. */
interface SvelteNode extends Span {
  type: string;
  name?: string;
  test?: Span;
  expression?: (Span & { right?: Span }) | null;
  declaration?: { declarations: { init: Span }[] };
  attributes?: SvelteNode[];
  value?: true | SvelteNode | SvelteNode[];
}

export interface SvelteCompiler {
  parse(text: string, options: { modern: boolean }): { fragment?: SvelteNode; html?: SvelteNode };
}

const CHILDREN = "nodes children fragment consequent alternate else body fallback pending then catch".split(
  " ",
);
const TAG = /^(ExpressionTag|MustacheTag|HtmlTag|RawMustacheTag|AttributeShorthand)$/;
const HANDLER = /^on(?!(line|ce|ly\w*|e|e[A-Z]\w*|board\w*)$)[a-zA-Z]/;

export function svelteSlots(compiler: SvelteCompiler, text: string): Slot[] {
  // A script or a style may be in a language that only the project's preprocessors read.
  const markup = extractScripts(text).blocks.reduce(
    (rest, { start, end }) => rest.slice(0, start) + blank(rest.slice(start, end)) + rest.slice(end),
    text,
  );
  const { fragment, html } = compiler.parse(markup, { modern: true });

  const slotsIn = (node: SvelteNode): Slot[] => [
    ...ownSlots(node),
    ...(node.attributes ?? []).flatMap((attribute) => attributeSlots(attribute, text, node.start)),
    ...CHILDREN.flatMap((key) => (Reflect.get(node, key) as SvelteNode[] | null) ?? []).flatMap(slotsIn),
  ];
  return slotsIn((fragment ?? html)!);
}

function slotAt(span: Span | null | undefined, rest: Omit<Slot, keyof Span>): Slot[] {
  return span ? [{ ...rest, start: span.start, end: span.end }] : [];
}

function ownSlots({ type, start: anchor, test, expression, declaration }: SvelteNode): Slot[] {
  if (type === "IfBlock") return slotAt(test ?? expression, { role: "condition", anchor });
  if (type === "EachBlock") return slotAt(expression, { role: "list", anchor });
  if (type === "ConstTag")
    return slotAt(declaration?.declarations[0]?.init ?? expression?.right, { role: "value", anchor });
  return TAG.test(type) ? slotAt(expression, { role: "value", anchor }) : [];
}

function attributeSlots(attribute: SvelteNode, text: string, anchor: number): Slot[] {
  const { type, name = "", expression, value = true, start, end } = attribute;
  const written = text.slice(start, end);
  // `{disabled}` and `class:active` name their own variables.
  const short = (before: string): Slot["frame"] =>
    written.includes("=") ? undefined : { start, end, before: `${before}={`, after: "}" };

  if (/^(OnDirective|EventHandler)$/.test(type)) return slotAt(expression, { role: "handler", name, anchor });
  if (/^Class(Directive)?$/.test(type))
    return slotAt(expression, { role: "condition", name: "class", key: name, anchor, frame: short(written) });
  if (value === true || !/^(Attribute|StyleDirective)$/.test(type)) return [];

  const parts = [value].flat();
  const role = parts.length > 1 ? "value" : HANDLER.test(name) ? "handler" : roleOfBinding(name);
  const rest: Omit<Slot, keyof Span> =
    type === "Attribute"
      ? { role, name, anchor, frame: short(name) }
      : { role: "value", name: "style", key: name, anchor };
  return parts.flatMap((part) => (TAG.test(part.type) ? slotAt(part.expression, rest) : []));
}
