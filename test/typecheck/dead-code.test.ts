import { describe, expect, test } from "vitest";
import { filterFor, tsconfig } from "./support.ts";

/** Each body is that of `(a: string | string[], b?: string)`. Its first `Array.isArray(a)` is forced. */
const inDeadCode = [
  ["false", 'return Array.isArray(a) ? a.join("") : String(a);'],
  ["true", 'return (Array.isArray(a)) ? "" : a.trim();'],
  ["true", 'return take(Array.isArray(a) ? "" : a);'],
  ["false", 'if (Array.isArray(a)) { a.join(""); } return "";'],
  ["true", 'if (Array.isArray(a)) take(""); else a.trim(); return "";'],
  ["true", 'if (Array.isArray(a)) return ""; return a.trim();'],
  ["false", 'if (Array.isArray(a)) take(""); else { throw a; } return a.join("");'],
  ["true", 'if (!b) return ""; else if (Array.isArray(a)) return b; return a.trim();'],
  ["true", "{ if (Array.isArray(a)) { if (b) return b; else throw a; } } return a.trim();"],
  ["true", 'if (Array.isArray(a)) { try { return ""; } catch { return ""; } } return a.trim();'],
  ["true", 'switch (b) { default: if (Array.isArray(a)) break; a.trim(); } return "";'],
  ["false", 'while (Array.isArray(a)) a.pop(); return "";'],
  ["false", 'for (; Array.isArray(a); a.pop()) a.pop(); return "";'],
];
const inLiveCode = [
  ["true", 'return Array.isArray(a) ? a.join("") : "";'],
  ["false", 'return Array.isArray(a) ? a.join("") : a.trim();'],
  ["false", 'return take(Array.isArray(a) ? "" : a);'],
  ["false", 'if (Array.isArray(a)) return a.join(""); return a.trim();'],
  ["true", 'if (Array.isArray(a)) { if (b) return b; } else return ""; return a.join("");'],
  ["true", 'if (Array.isArray(a)) { try { return ""; } catch {} } else return ""; return a.join("");'],
  ["true", 'if (Array.isArray(a)) { a.pop(); return ""; } return a.trim();'],
  ["true", 'return Array.isArray(a) && a.length > 0 ? a.join("") : "";'],
];

describe.each([
  ["TypeScript 7", {}],
  ["ts-morph", { outFile: "out.js" }],
])("with %s", (_compiler, options) => {
  test.each([": string", ""])("tells dead code from live, given the return type %j", async (type) => {
    const cases = [...inDeadCode, ...inLiveCode];
    const sources = cases.map(([, body], index) => [
      `${index}.ts`,
      `declare function take(text: string): string;
      export function f(a: string | string[], b?: string)${type} { ${body} }`,
    ]);
    const { ask } = filterFor({ "tsconfig.json": tsconfig(options), ...Object.fromEntries(sources) });
    const answers = await Promise.all(
      cases.map(([value], index) => ask(`${index}.ts`, "Array.isArray(a)", value)),
    );
    const casesWith = (isInDeadCode) =>
      cases.filter((_, index) => answers[index]?.isInDeadCode === isInDeadCode);
    expect(cases.filter((_, index) => !answers[index])).toEqual([]);
    expect(casesWith(true)).toEqual(inDeadCode);
    expect(casesWith(false)).toEqual(inLiveCode);
  });
});
