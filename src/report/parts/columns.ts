// Fits text into the columns of a terminal.
import widthOf from "string-width";

export { widthOf };

/** The start of the text, with `…` if that is not all of it. */
export function keepStart(text: string, width: number): string {
  return fitted(Array.from(text.slice(0, 4 * width + 4)), width).join("");
}

export function keepEnd(text: string, width: number): string {
  return fitted(Array.from(text.slice(-4 * width - 4)).reverse(), width)
    .reverse()
    .join("");
}

function fitted(characters: string[], width: number): string[] {
  if (widthOf(characters.join("")) <= width) return characters;
  let room = width - 1;
  const count = characters.findIndex((character) => (room -= widthOf(character)) < 0);
  return [...characters.slice(0, count), "…"];
}

/** A word, and how to colour it. */
export interface Word {
  text: string;
  paint?(text: string): string;
}

/** Fills lines with words. One that is too long, such as a path, gets a line to itself and is not cut. */
export function filled(words: Word[], width: number, indent: string, firstIndent = indent): string[] {
  const lines: string[] = [];
  let used = Infinity;
  for (const { text, paint = String } of words) {
    const size = widthOf(text);
    if (used + 1 + size <= width) {
      lines[lines.length - 1] += ` ${paint(text)}`;
      used += 1 + size;
    } else {
      const margin = lines.length === 0 ? firstIndent : indent;
      lines.push(margin + paint(text));
      used = margin.length + size;
    }
  }
  return lines;
}

export function wordsOf(text: string, paint?: Word["paint"]): Word[] {
  return text.split(" ").map((word) => ({ text: word, paint }));
}
