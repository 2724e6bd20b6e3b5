import type { Span } from "../tokens.ts";

/** A piece of a file, and the code that it stands for. */
export interface Substitute extends Span {
  code: string;
}

const NAMED: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
/** Any other entity can only be in a string, and stays as it is. So does an `&amp;` that would start one. */
const ENTITY = /&(?:(lt|gt|amp(?!;[#\w]+;)|quot|apos)|#(\d{1,3}|x[\da-fA-F]{1,2}));/g;

export function entitiesIn(text: string, { start, end }: Span): Substitute[] {
  return Array.from(text.slice(start, end).matchAll(ENTITY), ({ 0: entity, 1: name, 2: number, index }) => ({
    start: start + index,
    end: start + index + entity.length,
    code: name ? NAMED[name]! : String.fromCharCode(Number(`0${number}`)),
  }));
}

/** The span's text with the substitutes in it. `offsets` has the place in the file of each character, and of the end. */
export function substituted(
  text: string,
  span: Span,
  substitutes: Substitute[],
): { code: string; offsets: number[] } {
  let [code, at] = ["", span.start];
  const offsets: number[] = [];
  for (const next of [...substitutes, { start: span.end, end: span.end, code: "" }]) {
    code += text.slice(at, next.start) + next.code;
    while (offsets.length < code.length) offsets.push(at < next.start ? at++ : at);
    at = next.end;
  }
  return { code, offsets: [...offsets, span.end] };
}
