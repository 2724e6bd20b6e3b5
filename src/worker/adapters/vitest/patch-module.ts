/** A module after the project's plugins, and after Vite has also rewritten its imports and exports. */
export interface Compiled {
  plain: string;
  rewritten: string;
}

/** Where a text names something that the rewrite may change. */
type Finder = (text: string) => RegExpExecArray[];

/** Longer than the punctuation that the rewrite itself writes, such as `(0,`. */
const shortestAnchor = 4;
const words = /[\p{ID_Continue}$]+/gu;
const isWordAt = (text: string, index: number): boolean => /[\p{ID_Continue}$]/u.test(text[index] ?? "");

function finderOf(plain: string): Finder {
  const imports = plain.match(/\bimport\b[^"'(]*/g) ?? [];
  const known = new Set(["import", "export", ...(imports.join(" ").match(words) ?? [])]);
  return (text) => [...text.matchAll(words)].filter(([word]) => known.has(word));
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

/** How many lines the rewrite has put first, if just one such number leaves each line without an import as it was. */
function shiftOf(plain: string[], rewritten: string[], importsIn: Finder): number | undefined {
  const kept = [...plain.entries()].filter(([, line]) => line !== "" && importsIn(line).length === 0);
  // Vite puts an empty statement after a block.
  const shifts = [...rewritten.keys()].filter((shift) =>
    kept.every(([row, line]) => rewritten[row + shift] === line || rewritten[row + shift] === `${line};`),
  );
  return shifts.length === 1 ? shifts[0] : undefined;
}

function onlyIndex(part: string, text: string): number | undefined {
  const first = text.indexOf(part);
  return first >= 0 && !text.includes(part, first + 1) ? first : undefined;
}

/** The column of the rewritten line that answers to one of the plain line. It is found by the text around it. */
function columnOf(column: number, plain: string, rewritten: string, importsIn: Finder): number | undefined {
  const [before, after] = [plain.slice(0, column), plain.slice(column)];
  const [last, next] = [importsIn(before).at(-1), importsIn(after)[0]];
  if (!last) return rewritten.startsWith(before) ? column : undefined;
  const lead = before.slice(last.index + last[0].length).trimStart();
  const around = lead + after.slice(0, next?.index);
  // Right beside an import, a change may alter how that is rewritten, as when it becomes a call.
  if (lead === "" || around.length < shortestAnchor || onlyIndex(around, plain) === undefined)
    return undefined;
  const index = onlyIndex(around, rewritten);
  return index === undefined ? undefined : index + lead.length;
}

/**
 * Carries a small change of the plain code over to the rewritten code, which saves parsing the module again. The
 * rewrite keeps each line in its place, and leaves code alone that names no import. The result gives undefined when
 * in doubt.
 */
export function patcherOf({ plain: old, rewritten }: Compiled): (plain: string) => string | undefined {
  const importsIn = finderOf(old);
  const [oldLines, lines] = [old.split("\n"), rewritten.split("\n")];
  const shift = shiftOf(oldLines, lines, importsIn);

  function placeOf(index: number): number | undefined {
    if (shift === undefined) return undefined;
    const above = old.slice(0, index).split("\n");
    const [row, start] = [above.length - 1, above.at(-1) ?? ""];
    const column = columnOf(start.length, oldLines[row] ?? "", lines[row + shift] ?? "", importsIn);
    if (column === undefined) return undefined;
    return lines.slice(0, row + shift).reduce((sum, line) => sum + line.length + 1, column);
  }

  return (plain) => {
    if (plain === old) return rewritten;
    const shorter = Math.min(old.length, plain.length);
    let head = sharedLength(shorter, (length) => plain.startsWith(old.slice(0, length)));
    let tail = sharedLength(shorter - head, (length) => plain.endsWith(old.slice(-length)));
    while (isWordAt(old, head - 1)) head--;
    while (tail > 0 && isWordAt(old, old.length - tail)) tail--;
    const [was, now] = [old.slice(head, old.length - tail), plain.slice(head, plain.length - tail)];
    if (importsIn(now).length > 0) return undefined;
    // What is taken out may use an import, but not be one, nor declare a name that hides one.
    const declares = /\b(import|export|var|let|const|function|class|catch)\b|=>/;
    if (importsIn(was).length > 0 && declares.test(was)) return undefined;
    // What comes before an import decides how that is rewritten: a dot makes it a property, a comma a shorthand.
    const [following = ""] = /^[ \t]*[\p{ID_Continue}$]+/u.exec(old.slice(old.length - tail)) ?? [];
    if (importsIn(following).length > 0) return undefined;

    const [start, end] = [placeOf(head), placeOf(old.length - tail)];
    if (start === undefined || end === undefined || start > end) return undefined;
    return rewritten.slice(0, start) + now + rewritten.slice(end);
  };
}
