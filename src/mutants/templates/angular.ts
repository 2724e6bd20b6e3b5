import type { Span } from "../tokens.ts";
import { type Expression, expressionSlots } from "./angular-expressions.ts";
import { roleOfBinding, type Slot, type Template } from "./slot.ts";

interface Located {
  sourceSpan: { start: { offset: number }; end: { offset: number } };
}

interface Binding extends Located {
  name: string;
  type?: number;
  value?: Expression | string;
  handler?: Expression;
}

/** The nodes are told apart by their fields, since the names of their classes vary with the release. */
interface AngularNode extends Located {
  value?: Expression | string;
  expression?: Expression | null;
  expressionAlias?: object | null;
  trackBy?: Expression;
  branches?: AngularNode[];
  inputs?: Binding[];
  outputs?: Binding[];
  templateAttrs?: Binding[];
  variables?: { value: string }[];
  tagName?: string | null;
}

export interface AngularCompiler {
  parseTemplate(
    text: string,
    url: string,
    options: object,
  ): { nodes: AngularNode[]; errors: { msg: string }[] | null; commentNodes?: Located[] };
}

const CHILDREN = "children branches cases groups empty placeholder loading error".split(" ");
const [PROPERTY, CLASS, STYLE, TWO_WAY] = [0, 2, 3, 5];
/** So that offsets are those of the text. */
const OPTIONS = {
  preserveWhitespaces: true,
  preserveLineEndings: true,
  leadingTriviaChars: [],
  collectCommentNodes: true,
};

const spanOf = ({ sourceSpan: { start, end } }: Located): Span => ({ start: start.offset, end: end.offset });

/** `text` is the file up to the template's end, and blank before its start. */
export function angularTemplate(compiler: AngularCompiler, text: string): Omit<Template, "framework"> {
  const { nodes, errors, commentNodes = [] } = compiler.parseTemplate(text, "template.html", OPTIONS);
  if (errors?.[0]) throw new Error(errors[0].msg);
  const slotsIn = (node: AngularNode): Slot[] => [
    ...blockSlots(node, text),
    ...bindingSlots(node, text),
    ...CHILDREN.flatMap((key) => (Reflect.get(node, key) as AngularNode[] | null) ?? []).flatMap(slotsIn),
  ];
  return { slots: nodes.flatMap(slotsIn), comments: commentNodes.map(spanOf) };
}

function blockSlots(node: AngularNode, text: string): Slot[] {
  const { start: anchor, end } = spanOf(node);
  if (node.branches) {
    return node.branches.flatMap((branch) => {
      const whenTrue = spanOf(branch);
      const guards = {
        whenTrue,
        whenFalse: { start: whenTrue.end, end },
        hasAlias: !!branch.expressionAlias,
      };
      return expressionSlots(branch.expression, text, { role: "condition", anchor: whenTrue.start, guards });
    });
  }
  if ("expressionAlias" in node) return [];
  const isText = !("name" in node);
  return [
    ...expressionSlots(node.expression, text, { role: node.trackBy ? "list" : "fixed", anchor }),
    ...expressionSlots(node.value, text, { role: isText ? "value" : "fixed", anchor }),
  ];
}

function bindingSlots(node: AngularNode, text: string): Slot[] {
  const { templateAttrs = [], inputs = [], outputs = [], tagName, variables = [] } = node;
  const whole = spanOf(node);
  // The template that `*ngIf` makes repeats the bindings of its element.
  const own =
    templateAttrs.length > 0 || (tagName && !tagName.endsWith("ng-template")) ? [] : [...inputs, ...outputs];
  const guards = { whenTrue: whole, hasAlias: variables.length > 0 };

  return [...templateAttrs, ...own].flatMap((binding) => {
    const kind = kindOf(binding, text);
    const slots = expressionSlots(binding.handler ?? binding.value, text, {
      ...kind,
      anchor: whole.start,
      guards: binding.name === "ngIf" ? guards : undefined,
    });
    // A value without quotes would need them, and they might end the string of an inline template.
    return slots.map((slot): Slot => {
      const isBare = /=\s*$/.test(text.slice(Math.max(0, slot.start - 20), slot.start));
      return isBare ? { ...slot, role: "fixed" } : slot;
    });
  });
}

function kindOf(binding: Binding, text: string): Pick<Slot, "role" | "name" | "key"> {
  const { name, type, handler } = binding;
  // Both halves of `[(value)]` have the one expression, which must stay assignable.
  if (type === TWO_WAY || /^(\[\(|bindon-)/.test(text.slice(spanOf(binding).start, spanOf(binding).end)))
    return { role: "fixed" };
  if (handler) return { role: "handler", name };
  if (name === "ngIf") return { role: "condition" };
  if (name === "ngForOf") return { role: "list" };
  if (type === CLASS) return { role: "condition", name: "class", key: name };
  if (type === STYLE) return { role: "value", name: "style", key: name };
  if (/^ng(Class|Style)$/.test(name)) return { role: "value", name: name.slice(2).toLowerCase() };
  return { role: type === PROPERTY ? roleOfBinding(name) : "value", name };
}
