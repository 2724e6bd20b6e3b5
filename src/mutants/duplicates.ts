import type { Edit } from "../model/mutator.ts";
import { groupBy } from "../util/collections.ts";

/** Groups the edits that turn `text` into the same text. */
export function groupByResult<T extends Edit>(text: string, edits: T[]): [T, ...T[]][] {
  return [...groupBy(edits, (edit) => differenceOf(text, edit)).values()];
}

/** The result without the longest start and end that it shares with `text`. That depends on the result alone. */
function differenceOf(text: string, { start, end, text: inserted }: Edit): string {
  const growth = inserted.length - (end - start);
  const length = text.length + growth;
  const shorter = Math.min(length, text.length);
  const resultAt = (index: number): string | undefined =>
    index < start ? text[index] : (inserted[index - start] ?? text[index - growth]);

  let head = start;
  while (head < shorter && resultAt(head) === text[head]) head++;
  let tail = Math.min(text.length - end, shorter - head);
  while (tail < shorter - head && resultAt(length - tail - 1) === text[text.length - tail - 1]) tail++;

  let middle = "";
  for (let index = head; index < length - tail; index++) middle += resultAt(index);
  return `${head} ${tail} ${middle}`;
}
