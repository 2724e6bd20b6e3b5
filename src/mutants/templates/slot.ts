import type { Span } from "../tokens.ts";

/** One expression in a template. Its offsets are those of the file. */
export interface Slot extends Span {
  /** One that is `fixed` gets no mutants. */
  role: "condition" | "list" | "handler" | "value" | "fixed";
  /** The attribute or event that it is bound to, without the framework's prefix. */
  name?: string;
  /** The one class or style that it sets, as in `class:active`. */
  key?: string;
  /** Where its tag or block starts. */
  anchor: number;
  /** In Vue, the quote around its attribute's value. No edit in Svelte or Angular can end one. */
  quote?: string;
  /** Where no other expression can stand as it is written: the span to rewrite, and what goes around the new one. */
  frame?: Span & { before: string; after: string };
  /** Its parts that are no JavaScript, in order. They are kept or dropped whole. */
  opaque?: Span[];
  /** For the condition of one of Angular's blocks: where its types are narrowed, if it holds and if it does not. */
  guards?: { whenTrue: Span; whenFalse?: Span; hasAlias: boolean };
}

export interface Template {
  framework: "vue" | "svelte" | "angular";
  slots: Slot[];
  comments: Span[];
}

const BOOLEAN_ATTRIBUTE =
  /^(autofocus|autoplay|checked|controls|disabled|hidden|indeterminate|inert|loop|multiple|muted|novalidate|open|readonly|required|reversed|selected)$/i;

export function roleOfBinding(name: string): Slot["role"] {
  return BOOLEAN_ATTRIBUTE.test(name) ? "condition" : "value";
}

export function trimmed(text: string, { start, end }: Span): Span {
  const code = text.slice(start, end);
  return { start: end - code.trimStart().length, end: start + code.trimEnd().length };
}
