// Writes values as code. They may come from another realm, so no `instanceof` is used.
import { types } from "node:util";

/** A value that is already code, such as a member of an enum. */
export class Code {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export const isName = (key: string): boolean => /^[a-z_$][\w$]*$/i.test(key);

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Characters that a reader would not see are escaped. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\p{C}\p{Z}]/gu, (each) =>
    each === " " ? each : `\\u{${each.codePointAt(0)!.toString(16)}}`,
  );

export const accessOf = (key: string): string => (isName(key) ? `.${key}` : `[${quoted(key)}]`);

/** Without calling any getter. */
export const dataOf = (value: object): [string, unknown][] =>
  Object.entries(Object.getOwnPropertyDescriptors(value)).flatMap(([key, each]): [string, unknown][] =>
    each.enumerable && "value" in each ? [[key, each.value]] : [],
  );

function listOf(items: [prefix: string, value: unknown][], room: number): string | undefined {
  const parts: string[] = [];
  for (const [prefix, value] of items) {
    const text = literalOf(value, room - prefix.length);
    if (text === undefined) return undefined;
    parts.push(prefix + text);
    room -= prefix.length + text.length + 2;
  }
  return parts.join(", ");
}

function objectLiteral(value: object, room: number): string | undefined {
  const around = (open: string, inside: string | undefined, close: string): string | undefined =>
    inside === undefined ? undefined : open + inside + close;
  if (value instanceof Code) return value.text;
  if (types.isDate(value))
    return `new Date(${Number.isNaN(value.getTime()) ? "NaN" : quoted(value.toISOString())})`;
  if (types.isRegExp(value)) return String(value);
  if (types.isSet(value) || types.isMap(value))
    return value.size > room
      ? undefined
      : around(types.isSet(value) ? "new Set(" : "new Map(", literalOf([...value], room - 9), ")");
  if (Array.isArray(value))
    return value.length > room
      ? undefined
      : around(
          "[",
          listOf(
            Array.from(value, (each) => ["", each]),
            room - 2,
          ),
          "]",
        );
  if (!isPlain(value) || Object.getOwnPropertySymbols(value).length > 0) return undefined;
  const data = dataOf(value);
  if (data.length < Object.keys(value).length) return undefined;
  const keyOf = (key: string): string =>
    key === "__proto__" ? `[${quoted(key)}]` : isName(key) ? key : quoted(key);
  return data.length === 0
    ? "{}"
    : around(
        "{ ",
        listOf(
          data.map(([key, each]) => [`${keyOf(key)}: `, each]),
          room - 4,
        ),
        " }",
      );
}

/** Undefined for a value that has no literal, or none of at most `room` characters. */
export function literalOf(value: unknown, room = Infinity): string | undefined {
  if (room <= 0 || typeof value === "function" || typeof value === "symbol") return undefined;
  if (typeof value === "string" && value.length > room) return undefined;
  let text: string | undefined = Object.is(value, -0)
    ? "-0"
    : typeof value === "bigint"
      ? `${value}n`
      : undefined;
  if (typeof value === "string") text = quoted(value);
  else if (typeof value === "object" && value !== null) text = objectLiteral(value, room);
  else text ??= String(value);
  return text !== undefined && text.length <= room ? text : undefined;
}
