import type { Position } from "../model/mutant.ts";

/** The first index at which `reached` holds, given that it holds from there on; `length` when there is none. */
export function firstIndex(length: number, reached: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The offset of each line. Lines end at LF, CRLF or CR. */
export function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
}

/** Turns offsets in `text` into lines and columns. */
export function positionsIn(text: string): (offset: number) => Position {
  const starts = lineStarts(text);
  return (offset) => {
    const line = firstIndex(starts.length, (index) => starts[index]! > offset);
    return { line, column: offset - starts[line - 1]! + 1 };
  };
}
