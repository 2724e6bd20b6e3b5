// Writes one assertion in a test file's own style.
import { type Difference, ELEMENTS, TEXTS } from "../../runtime/core/study.ts";
import type { Style } from "./test-file.ts";

const STRING = /"(?:[^"\\]|\\.)*"/g;

/** For code that mutest has written, in which every string has double quotes. */
export const requoted = (code: string, { quote }: Style): string =>
  code.replace(STRING, (text) => {
    const inside = text.slice(1, -1).replace(/\\./g, (each) => (each === '\\"' ? '"' : each));
    const prefersSingle =
      quote === "'"
        ? !inside.includes("'") || inside.includes('"')
        : inside.includes('"') && !inside.includes("'");
    return prefersSingle ? `'${inside.replaceAll("'", "\\'")}'` : text;
  });

const isScalar = (value: string): boolean => !/^([[{/]|new )/.test(value);

function equality(
  subject: string,
  { original: value, mutated = "" }: Difference,
  { assertions: { kind, name } }: Style,
): string {
  if (kind === "assert")
    return `${name}.${isScalar(value) ? "strictEqual" : "deepStrictEqual"}(${subject}, ${value})`;
  if (kind === "chai") return `expect(${subject}).to.${isScalar(value) ? "" : "deep."}equal(${value})`;
  if (value === "undefined" || value === "null")
    return `expect(${subject}).${value === "null" ? "toBeNull" : "toBeUndefined"}()`;
  const [, mock, call] = /^(.*)\.mock\.calls(?:\.length|\[(\d+)\])$/.exec(subject) ?? [];
  if (mock && call)
    return `expect(${mock}).toHaveBeenNthCalledWith(${[Number(call) + 1, value.slice(1, -1) || []].flat().join(", ")})`;
  if (mock)
    return `expect(${mock}).${value === "0" ? "not.toHaveBeenCalled()" : `toHaveBeenCalledTimes(${value})`}`;
  if (subject.endsWith(".length"))
    return `expect(${subject.replace(/\??\.length$/, "")}).toHaveLength(${value})`;
  return `expect(${subject}).${isScalar(value) ? "toBe" : /\bundefined\b/.test(value + mutated) ? "toStrictEqual" : "toEqual"}(${value})`;
}

export function throwing(
  call: string,
  message: string,
  isAsync: boolean,
  { assertions: { kind, name } }: Style,
): string | undefined {
  if (kind === "jest")
    return isAsync
      ? `await expect(${call}).rejects.toThrow(${message})`
      : `expect(() => ${call}).toThrow(${message})`;
  if (kind === "chai") return isAsync ? undefined : `expect(() => ${call}).to.throw(${message})`;
  return isAsync
    ? `await ${name}.rejects(${call}, { message: ${message} })`
    : `${name}.throws(() => ${call}, { message: ${message} })`;
}

/** The expression that a difference speaks of, as a user could write it. */
export function expressionOf({ expression }: Difference): string {
  if (expression.startsWith(ELEMENTS))
    return `document.querySelectorAll(${JSON.stringify(expression.slice(ELEMENTS.length))}).length`;
  return expression.startsWith(TEXTS)
    ? `document.body.textContent?.includes(${expression.slice(TEXTS.length)})`
    : expression;
}

/** The ways to write it, the plainest first. The types may refuse that. `subject` stands in for its first name. */
export function assertionsFor(difference: Difference, style: Style, subject?: string): string[] {
  const { expression, original } = difference;
  const { kind } = style.assertions;
  if (expression.startsWith(TEXTS)) {
    const [text, isThere] = [expression.slice(TEXTS.length), original !== "0"];
    return [
      kind === "jest"
        ? `expect(document.body.textContent).${isThere ? "" : "not."}toContain(${text})`
        : equality(expressionOf(difference), { expression, original: String(isThere) }, style),
    ];
  }
  if (expression.startsWith(ELEMENTS)) return [equality(expressionOf(difference), difference, style)];
  const [, name = "", path = ""] = /^([\w$]+)(.*)$/s.exec(expression) ?? [];
  const root = subject ?? name;
  const start = root.startsWith("await ") && path ? `(${root})` : root;
  const optional = path.replace(/"(?:[^"\\]|\\.)*"|[.[]/g, (each) =>
    each === "." ? "?." : each === "[" ? "?.[" : each,
  );
  const byName =
    /^[\w$.[\]]+$/.test(path) && isScalar(original) && original !== "undefined"
      ? JSON.stringify(path.replace(/^\./, ""))
      : undefined;
  return [
    equality(start + path, difference, style),
    ...(path && !path.includes(".mock.") ? [equality(start + optional, difference, style)] : []),
    ...(byName && kind !== "assert"
      ? [
          `expect(${root}).${kind === "jest" ? "toHaveProperty" : "to.have.nested.property"}(${byName}, ${original})`,
        ]
      : []),
  ];
}
