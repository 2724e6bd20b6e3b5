import type { Span } from "../tokens.ts";
import { entitiesIn, substituted } from "./entities.ts";
import { roleOfBinding, type Slot, trimmed } from "./slot.ts";

interface Located {
  loc: { start: { offset: number }; end: { offset: number } };
}

interface Directive extends Located {
  type: number;
  name: string;
  exp?: Located;
  arg?: Located & { content: string; isStatic: boolean };
  forParseResult?: { source: { content: string } };
}

interface VueNode extends Located {
  type: number;
  content?: Located;
  props?: Directive[];
  children?: VueNode[];
}

export interface VueCompiler {
  parse(
    text: string,
    options: { filename: string; sourceMap: boolean },
  ): { descriptor?: { template?: { lang?: string; ast?: VueNode } | null }; errors: Error[] };
}

const [INTERPOLATION, DIRECTIVE] = [5, 7];

const ROLES = new Map<string, Slot["role"]>([
  ["if", "condition"],
  ["else-if", "condition"],
  ["show", "condition"],
  ["for", "list"],
  ["on", "handler"],
  ["text", "value"],
  ["html", "value"],
]);

const spanOf = ({ loc }: Located): Span => ({ start: loc.start.offset, end: loc.end.offset });

export function vueSlots(compiler: VueCompiler, text: string): Slot[] {
  if (!/<template\b/.test(text)) return [];
  // Vue keeps its trees by text and options, and compiling alters them. Under this name, none has been compiled.
  const { descriptor, errors } = compiler.parse(text, { filename: "mutest.vue", sourceMap: false });
  if (!descriptor) throw new Error("it needs Vue 3");
  const { lang = "html", ast } = descriptor.template ?? {};
  if (lang !== "html" || !ast) return [];
  if (errors[0]) throw errors[0];

  const slotsIn = (node: VueNode): Slot[] => {
    const anchor = node.loc.start.offset;
    if (node.type === INTERPOLATION)
      return [{ role: "value", anchor, ...trimmed(text, spanOf(node.content!)) }];
    const own = (node.props ?? []).flatMap((prop) => slotOf(prop, text, anchor) ?? []);
    return [...own, ...(node.children ?? []).flatMap(slotsIn)];
  };
  return (ast.children ?? []).flatMap(slotsIn);
}

function roleOf({ type, name, arg }: Directive): Slot["role"] | undefined {
  if (type !== DIRECTIVE) return undefined;
  // `v-on="listeners"` takes an object.
  if (name === "on" && !arg) return "value";
  if (name !== "bind") return ROLES.get(name);
  if (!arg?.isStatic) return "value";
  return /^(key|ref)$/.test(arg.content) ? undefined : roleOfBinding(arg.content);
}

function slotOf(directive: Directive, text: string, anchor: number): Slot | undefined {
  const { exp, arg, forParseResult } = directive;
  const [role, whole] = [roleOf(directive), spanOf(directive)];
  if (!role) return undefined;
  const common = { role, anchor, name: arg?.isStatic ? arg.content : undefined };
  if (!exp) {
    // `:disabled` is short for `:disabled="disabled"`.
    const before = `${text.slice(whole.start, whole.end)}="`;
    if (role !== "condition" || !arg || /=.*=/s.test(before)) return undefined;
    return { ...common, ...spanOf(arg), quote: '"', frame: { ...whole, before, after: '"' } };
  }
  const value = trimmed(text, spanOf(exp));
  const slot = { ...common, ...value, ...quoting(text, whole, value) };
  if (role !== "list") return slot;
  // Vue's own offsets of the list are wrong after an entity.
  const { code, offsets } = substituted(text, value, entitiesIn(text, value));
  const list = forParseResult?.source.content;
  return list && code.endsWith(list) ? { ...slot, start: offsets[code.length - list.length]! } : undefined;
}

/** A value without quotes gets them, since a space or a `>` would end it. */
function quoting(text: string, attribute: Span, value: Span): Pick<Slot, "quote" | "frame"> {
  const last = text.charAt(attribute.end - 1);
  if (value.end < attribute.end && /["']/.test(last)) return { quote: last };
  return { quote: '"', frame: { ...value, before: '"', after: '"' } };
}
