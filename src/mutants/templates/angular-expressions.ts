import type { Span } from "../tokens.ts";
import { type Slot, trimmed } from "./slot.ts";

interface Ast {
  sourceSpan: Span;
  name?: string;
  nameSpan?: Span;
  /** Only a pipe has one: its input. */
  exp?: Ast;
  /** Only an interpolation has them. */
  strings?: string[];
  expressions?: Ast[];
}

export interface Expression {
  ast: Ast;
  source: string | null;
}

/** One slot, or one for each `{{ }}`. */
export function expressionSlots(
  expression: Expression | string | null | undefined,
  text: string,
  rest: Omit<Slot, keyof Span>,
): Slot[] {
  if (typeof expression !== "object" || !expression?.ast) return [];
  const { ast, source } = expression;
  const role = ast.strings && rest.role !== "fixed" ? "value" : rest.role;
  return (ast.strings ? ast.expressions! : [ast]).flatMap((whole) => {
    const part = role === "value" ? inputOf(whole) : whole;
    const span = trimmed(text, part.sourceSpan);
    if (span.start >= span.end) return [];
    const nodes = nodesIn(part);
    // After an entity, Angular's offsets are those of the decoded text.
    const isInPlace =
      !!source?.includes(text.slice(span.start, span.end)) &&
      nodes.every(({ name, nameSpan }) => !nameSpan || text.slice(nameSpan.start, nameSpan.end) === name);
    const pipes = nodes.filter(({ exp }) => exp).map(({ sourceSpan }) => trimmed(text, sourceSpan));
    const opaque = pipes.filter((pipe, at) => !pipes.slice(0, at).some(({ end }) => pipe.start < end));
    const slot: Slot = { ...rest, ...span, role: isInPlace ? role : "fixed", opaque };
    // What follows the input of a pipe may depend on the names in it.
    return part === whole ? [slot] : [slot, { role: "fixed", anchor: rest.anchor, ...whole.sourceSpan }];
  });
}

const inputOf = (ast: Ast): Ast => (ast.exp ? inputOf(ast.exp) : ast);

/** Parents first, and in the order of the text. */
function nodesIn(ast: Ast): Ast[] {
  const isAst = (value: unknown): value is Ast => typeof value === "object" && !!value && "visit" in value;
  const children = Object.values(ast).flat().filter(isAst);
  return [ast, ...children.sort((a, b) => a.sourceSpan.start - b.sourceSpan.start).flatMap(nodesIn)];
}
