// Causes whose scopes overlap make one finding.
import { ts } from "ts-morph";
import { isWrapper } from "../../../mutators/support/syntax.ts";
import { firstIndex, lineStarts } from "../../mutants/positions.ts";
import type { Span } from "../../mutants/tokens.ts";
import type { Cause } from "./cause.ts";
import { narrowed } from "./edit.ts";
import { holdsFunction, holdsMarkup } from "./gaps/syntax.ts";

/** A cause's scope is its code, the expression that this is a part of, and all of the line on which that starts. */
export function scopesIn(text: string): (cause: Cause) => Span {
  const starts = lineStarts(text);
  return (cause) => {
    // Swapping the `&&` before a long callback says nothing of what is in the callback.
    const own = cause.isWhole || cause.kind === "table" ? cause : narrowed(text, cause.site.mutant);
    const whole = operationAround(cause.site.node);
    const start = Math.min(own.start, whole?.getStart() ?? Infinity);
    const next = firstIndex(starts.length, (index) => starts[index]! > start);
    const lineStart = starts[next - 1]!;
    // The bracket that opens `} else {` belongs to the code before.
    const closers = /^[\s)\]}]*/.exec(text.slice(lineStart, start))![0].length;
    return { start: lineStart + closers, end: Math.max(own.end, whole?.end ?? 0, starts[next] ?? Infinity) };
  };
}

/** A condition or a sum is one line to its reader, however it is wrapped. Functions and markup have lines of their own. */
function operationAround({ parent }: ts.Node): ts.Node | undefined {
  const isOperation =
    parent &&
    (ts.isBinaryExpression(parent) ||
      ts.isConditionalExpression(parent) ||
      ts.isPrefixUnaryExpression(parent) ||
      isWrapper(parent));
  if (!isOperation || holdsFunction(parent) || holdsMarkup(parent)) return undefined;
  return operationAround(parent) ?? parent;
}
