import type { ts } from "ts-morph";

/** Prose, with the user's code kept apart so that each format can escape it in its own way. */
export type Sentence = (string | { code: string })[];

type Part = ts.Node | string | number | Sentence;

/** A node or a string that is put in is code. A number or another sentence is prose. */
export function say(prose: TemplateStringsArray, ...parts: Part[]): Sentence {
  return prose.flatMap((text, index) => [text, ...(index < parts.length ? partOf(parts[index]!) : [])]);
}

function partOf(part: Part): Sentence {
  if (Array.isArray(part)) return part;
  if (typeof part === "number") return [String(part)];
  return [{ code: typeof part === "string" ? part : part.getText() }];
}
