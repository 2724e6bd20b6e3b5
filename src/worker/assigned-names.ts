// Finds the variables that a function may assign to, from its text. It does not parse, so it may find too many.

const name = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const gap = String.raw`(?:[\s()]|/\*(?:[^*]|\*(?!/))*\*/|//.*\n)*`;
const operator = String.raw`(?:\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^])?=(?![=>])`;
const assigns = String.raw`${gap}(?:${operator}|\+\+|--|\b(?:in|of)\b)`;
const declared = /[\s({;](const|let|var) ?$/;

const names = new RegExp(name, "gu");
const targets = new RegExp(String.raw`(?<![\p{ID_Continue}$])${name}(?=${assigns})`, "gu");
const counted = new RegExp(String.raw`(?:\+\+|--)(?=${gap}(${name}))`, "gu");
const patternEnds = new RegExp(String.raw`[\]}](?=${assigns})`, "gu");

/** Where the brackets that close at `end` open. */
function startOf(text: string, end: number): number {
  let depth = 0;
  for (let at = end; at > 0; at--) {
    const char = text[at];
    if (char === "]" || char === "}") depth += 1;
    else if ((char === "[" || char === "{") && --depth === 0) return at;
  }
  return 0;
}

/** Undefined when it could be any. */
export function assignedNames(text: string): string[] | undefined {
  if (/\beval\s*\(|\barguments\s*\[[^\]]*\]\s*=[^=]/.test(text)) return undefined;
  const before = (at: number): string => text.slice(Math.max(0, at - 8), at);
  const found = Array.from(text.matchAll(counted), (match) => match[1] ?? "");
  for (const { 0: target, index } of text.matchAll(targets)) {
    if (!declared.test(before(index)) && !/[^.]\.$/.test(before(index))) found.push(target);
  }
  for (const { index: end } of text.matchAll(patternEnds)) {
    const start = startOf(text, end);
    if (!declared.test(before(start))) found.push(...(text.slice(start, end).match(names) ?? []));
  }
  return found;
}
