// GitHub's upload action works out a fingerprint for each result's line, and warns of any that differs from its own.
import { encodeText, type Source } from "../../model/source.ts";

const [WINDOW, BASE] = [100, 37n];

/** For each line: a polynomial of the next hundred characters but spaces and tabs, and how many lines so far have had it. */
export function lineHashes({ text, encoding }: Source): string[] {
  // The action reads every file as UTF-8, and marks its end.
  const plain = `${encodeText(text, encoding)}`.replace(/\r\n?/g, "\n").replace(/[ \t]/g, "") + "\uFFFF";
  const seen = new Map<bigint, number>();
  return Array.from(plain.matchAll(/(?<=^|\n)/g), ({ index }) => {
    let hash = 0n;
    for (let at = index; at < index + WINDOW; at++)
      hash = BigInt.asUintN(64, hash * BASE + BigInt(plain.charCodeAt(at) || 0));
    seen.set(hash, (seen.get(hash) ?? 0) + 1);
    return `${hash.toString(16)}:${seen.get(hash)}`;
  });
}
