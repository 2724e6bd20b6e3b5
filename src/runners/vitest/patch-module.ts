/** A module after the project's plugins, and after Vite has also rewritten its imports and exports. */
export interface Compiled {
  plain: string;
  rewritten: string;
}

const anchorLengths = [24, 96, 384];
const words = /[\p{ID_Continue}$]+/gu;
const isWordAt = (text: string, index: number): boolean => /[\p{ID_Continue}$]/u.test(text[index] ?? "");

function onlyIndex(part: string, text: string): number | undefined {
  const first = text.indexOf(part);
  return first >= 0 && !text.includes(part, first + 1) ? first : undefined;
}

/** The number of characters that two texts share, counted by `sharesFirst`. */
function sharedLength(most: number, sharesFirst: (length: number) => boolean): number {
  let low = 0;
  for (let high = most; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (sharesFirst(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Carries a small change of the plain code over to the rewritten code, which saves parsing the module again. The
 * rewrite leaves code alone that names no import, so such a stretch on each side of the change shows where it
 * belongs. The result gives undefined when in doubt.
 */
export function patcherOf({ plain: old, rewritten }: Compiled): (plain: string) => string | undefined {
  const imports = old.match(/\bimport\b[^"'(]*/g) ?? [];
  const rewrittenWords = new Set(["import", "export", ...(imports.join(" ").match(words) ?? [])]);
  const rewrittenIn = (text: string): RegExpExecArray[] =>
    [...text.matchAll(words)].filter(([word]) => rewrittenWords.has(word));

  /** The text that ends at `head` and the text that starts at `end`, each as far as it names no import. */
  function anchorsAt(head: number, end: number, length: number): [string, string] {
    let [from, to] = [Math.max(0, head - length), end + length];
    while (isWordAt(old, from - 1)) from--;
    while (isWordAt(old, to)) to++;
    const [before, after] = [old.slice(from, head), old.slice(end, to)];
    const [last, next] = [rewrittenIn(before).at(-1), rewrittenIn(after)[0]];
    return [before.slice(last ? last.index + last[0].length : 0), after.slice(0, next?.index)];
  }

  return (plain) => {
    if (plain === old) return rewritten;
    const shorter = Math.min(old.length, plain.length);
    let head = sharedLength(shorter, (length) => plain.startsWith(old.slice(0, length)));
    let tail = sharedLength(shorter - head, (length) => plain.endsWith(old.slice(-length)));
    while (isWordAt(old, head - 1)) head--;
    while (tail > 0 && isWordAt(old, old.length - tail)) tail--;
    const [was, now] = [old.slice(head, old.length - tail), plain.slice(head, plain.length - tail)];
    if (rewrittenIn(now).length > 0) return undefined;
    const usesImport = rewrittenIn(was).length > 0;
    // What is taken out may use an import, but not be one, nor declare a name that hides one.
    if (usesImport && /\b(import|export|var|let|const|function|class|catch)\b|=>/.test(was)) return undefined;

    for (const length of anchorLengths) {
      const [before, after] = anchorsAt(head, old.length - tail, length);
      // Right beside an import, a change may alter how that is rewritten, as when it becomes a call.
      if (before.trim() === "" || after.trim() === "") return undefined;
      const whole = usesImport ? undefined : onlyIndex(before + was + after, rewritten);
      const start = whole ?? onlyIndex(before, rewritten);
      const end = whole === undefined ? onlyIndex(after, rewritten) : whole + before.length + was.length;
      if (start !== undefined && end !== undefined && start + before.length <= end)
        return rewritten.slice(0, start + before.length) + now + rewritten.slice(end);
    }
    return undefined;
  };
}
