import type { Mutant } from "../../model/mutant.ts";

type Edit = Pick<Mutant, "start" | "end" | "replacement">;

/** The others put something new in place of all of their span, and any token that the two share is chance. */
const EDITS_A_PART =
  /^(arithmetic|async|method|regex|expression(?!\/(remove|spread)))\/|^(loop\/once|function\/default-value)$/;
const TOKENS = /(["'`])(?:\\.|(?!\1)[^\\\n])*\1|[\p{L}\p{N}_$]+|\?\.|[-+*%<>=!&|?]+|\s+|[^]/gu;

/** The same edit without the tokens that it leaves as they are: of `a >= b` to `a > b`, only the operator. */
export function narrowed(text: string, { start, end, replacement, mutator }: Mutant): Edit {
  if (mutator === "branch/case") return { start: start + 1, end, replacement: replacement.slice(1) };
  if (!EDITS_A_PART.test(mutator)) return { start, end, replacement };
  const split = (code: string): string[] =>
    mutator.startsWith("regex/") ? [...code] : (code.match(TOKENS) ?? []);
  const [before, after] = [split(text.slice(start, end)), split(replacement)];
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return {
    start: start + before.slice(0, head).join("").length,
    end: end - before.slice(before.length - tail).join("").length,
    replacement: after.slice(head, after.length - tail).join(""),
  };
}
