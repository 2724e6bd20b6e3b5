/** A module after the project's plugins, and after Vite has also rewritten its imports and exports. */
export interface Compiled {
  plain: string;
  rewritten: string;
}

const contexts = [8, 24, 72, 216];
const words = /[\p{ID_Continue}$]+/gu;
const isWordAt = (text: string, index: number): boolean => /[\p{ID_Continue}$]/u.test(text[index] ?? "");

function occursOnce(part: string, text: string): boolean {
  const first = text.indexOf(part);
  return first >= 0 && !text.includes(part, first + 1);
}

/**
 * Carries a small change of the plain code over to the rewritten code, which saves parsing the module again. The
 * rewrite leaves code alone that names no import, so such a stretch can be found in both. Undefined when in doubt.
 */
export function patchModule(before: Compiled, plain: string): string | undefined {
  const old = before.plain;
  if (plain === old) return before.rewritten;
  const shorter = Math.min(old.length, plain.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === plain[head]) head++;
  while (tail < shorter - head && old.at(-1 - tail) === plain.at(-1 - tail)) tail++;
  const imports = old.match(/\bimport\b[^"'(]*/g) ?? [];
  const rewrittenWords = new Set(["import", "export", ...(imports.join(" ").match(words) ?? [])]);

  for (const context of contexts) {
    let [from, to] = [Math.max(0, head - context), Math.max(0, tail - context)];
    while (isWordAt(old, from - 1)) from--;
    while (to > 0 && isWordAt(old, old.length - to)) to--;
    const [was, now] = [old.slice(from, old.length - to), plain.slice(from, plain.length - to)];
    if (`${was} ${now}`.match(words)?.some((word) => rewrittenWords.has(word))) return undefined;
    if (occursOnce(was, before.rewritten)) return before.rewritten.replace(was, () => now);
  }
  return undefined;
}
