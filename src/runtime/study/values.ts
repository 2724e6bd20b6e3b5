// Makes, varies and shrinks values of a shape. A tuple is an array, and so is a list of arguments.
import type { Field, Search, Shape } from "../core/study.ts";
import { Code, isPlain, literalOf } from "./literal.ts";

export interface Values {
  /** A whole number from 0, below `bound`. */
  below(bound: number): number;
  pick<Item>(items: readonly Item[]): Item;
  make(shape: Shape, depth?: number): unknown;
  vary(shape: Shape, value: unknown): unknown;
}

const PLAIN_STRINGS = [
  "",
  "a",
  "b",
  "abc",
  "A",
  "1",
  "0",
  " ",
  "a b",
  "-",
  ".",
  "/",
  "\n",
  "é",
  "日本",
  "😀",
  "\\",
];
const PLAIN_NUMBERS = [0, 1, 2, 3, -1, 10, 100, 0.5];
const DATES = [
  "2020-01-01T00:00:00Z",
  "2020-01-02T00:00:00Z",
  "2020-02-29T12:30:00Z",
  "2020-06-14T09:00:00Z",
  "2021-12-31T23:00:00Z",
];
const longestText = 60;

const oneOf = (...codes: string[]): Shape => ({
  kind: "union",
  of: codes.map((code) => ({ kind: "code", code })),
});
const TEXT: Shape = { kind: "string" };
const SCALAR: Shape = {
  kind: "union",
  of: [TEXT, TEXT, { kind: "number" }, oneOf("true", "false", "null", "undefined")],
};
const ANY: Shape = {
  kind: "union",
  of: [SCALAR, SCALAR, { kind: "array", of: SCALAR }, { kind: "record", of: SCALAR }],
};

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && isPlain(value);

export function fits(shape: Shape, value: unknown): boolean {
  switch (shape.kind) {
    case "any":
      return true;
    case "string":
    case "number":
    case "bigint":
      return typeof value === shape.kind;
    case "code":
      return literalOf(value) === shape.code;
    case "union":
      return shape.of.some((each) => fits(each, value));
    case "array":
      return Array.isArray(value) && value.every((each) => fits(shape.of, each));
    case "record":
      return isRecord(value) && Object.values(value).every((each) => fits(shape.of, each));
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length <= shape.fields.length &&
        shape.fields.every((field, at) =>
          at < value.length ? fits(field.shape, value[at]) : field.isOptional,
        )
      );
    case "object":
      return (
        isRecord(value) &&
        Object.keys(value).every((key) => shape.fields.some(({ name }) => name === key)) &&
        shape.fields.every((field) =>
          field.name in value ? fits(field.shape, value[field.name]) : field.isOptional,
        )
      );
    default:
      return (
        value instanceof Code &&
        { date: /^new Date/, set: /^new Set/, map: /^new Map/, callback: /^\(\) =>/ }[shape.kind].test(
          value.text,
        )
      );
  }
}

/** The same constants give the same values. */
export function createValues({ strings, numbers }: Pick<Search, "strings" | "numbers">): Values {
  let state = 1;
  const below = (bound: number): number => (state = (state * 48_271) % 2_147_483_647) % bound;
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)]!;
  // The sources' own constants come first, and are picked most.
  const word = (): string =>
    strings.length > 0 && below(5) > 0 ? strings[below(1 + below(strings.length))]! : pick(PLAIN_STRINGS);
  const some = <Item>(item: () => Item, depth: number): Item[] =>
    Array.from({ length: below(depth > 3 ? 1 : 4) }, item);

  function varyText(text: string): string {
    const at = pick([0, text.length, below(text.length + 1), below(text.length + 1), below(text.length + 1)]);
    const [head, tail, other] = [text.slice(0, at), text.slice(at), word()];
    const from = below(other.length + 1);
    return pick([
      () => head + other + tail,
      () => head + other + tail,
      () => head + other.charAt(from) + tail,
      () => head + other.charAt(from) + tail.slice(1),
      () => head + other.slice(from),
      () => head.replace(/[\w-]+$/, "") + other + tail.replace(/^[\w-]+/, ""),
      () => head.replace(/[\w-]+$/, "") + other + tail.replace(/^[\w-]+/, ""),
      () => head + tail.slice(1 + below(4)),
      () => head,
      () => tail,
      () => head + tail.slice(0, 1 + below(6)) + tail,
      () => head + tail.toUpperCase(),
    ])()
      .slice(0, longestText)
      .replace(/\p{Cs}/gu, "");
  }

  function someOf(fields: Field[], depth: number): [string, unknown][] {
    const wanted = fields.filter(
      ({ isOptional }) => !isOptional || below(Math.max(2, fields.length >> 1)) === 0,
    );
    return wanted.map(({ name, shape }) => [name, make(shape, depth + 1)]);
  }

  function make(shape: Shape, depth = 0): unknown {
    const item = (): unknown => make((shape as { of: Shape }).of, depth + 1);
    switch (shape.kind) {
      case "any":
        return make(ANY, depth);
      case "string":
        return below(3) > 0 ? word() : varyText(word());
      case "number":
        return numbers.length > 0 && below(3) > 0 ? pick(numbers) + pick([0, 0, 1, -1]) : pick(PLAIN_NUMBERS);
      case "bigint":
        return BigInt(Math.trunc(make({ kind: "number" }) as number));
      case "date":
        return new Code(`new Date("${pick(DATES)}")`);
      case "code":
        return new Code(shape.code);
      case "union":
        return make(pick(shape.of), depth);
      case "array":
        return some(item, depth);
      case "record":
        return Object.fromEntries(some(() => [word(), item()], depth));
      case "set":
        return new Code(`new Set(${literalOf(some(item, depth))})`);
      case "map":
        return new Code(`new Map(${literalOf(some(() => [word(), item()], depth))})`);
      case "callback":
        return new Code(`() => ${literalOf(item())!.replace(/^\{.*/s, "($&)")}`);
      case "object":
        return Object.fromEntries(someOf(shape.fields, depth));
      case "tuple": {
        const least = shape.fields.findLastIndex(({ isOptional }) => !isOptional) + 1;
        return shape.fields
          .slice(0, least + below(shape.fields.length - least + 1))
          .map((each) => make(each.shape, depth + 1));
      }
    }
  }

  function vary(shape: Shape, value: unknown): unknown {
    if (below(12) === 0) return make(shape);
    if (shape.kind === "any") return vary(ANY, value);
    if (shape.kind === "union") {
      const own = shape.of.find((each) => each.kind !== "code" && fits(each, value));
      return own ? vary(own, value) : make(shape);
    }
    if (shape.kind === "string" && typeof value === "string") return varyText(value);
    if (shape.kind === "number" && typeof value === "number" && below(2) === 0)
      return pick([value + 1, value - 1, -value || 0, value * 2, value / 2, value * 10]);
    if (shape.kind === "array" && Array.isArray(value)) {
      const at = below(value.length + 1);
      if (at < value.length) return value.with(at, vary(shape.of, value[at]));
      return value.length < 5
        ? [...value, value.length > 0 && below(2) === 0 ? pick(value) : make(shape.of, 1)]
        : value.slice(1);
    }
    if (shape.kind === "tuple" && Array.isArray(value) && shape.fields.length > 0) {
      const at = below(Math.min(value.length + 1, shape.fields.length));
      return value.toSpliced(at, 1, vary(shape.fields[at]!.shape, value[at]));
    }
    if (shape.kind === "object" && isRecord(value) && shape.fields.length > 0) {
      const { name, shape: own } = pick(shape.fields);
      return { ...value, [name]: vary(own, value[name]) };
    }
    if (shape.kind === "record" && isRecord(value)) {
      const key = pick([...Object.keys(value), word()]);
      return { ...value, [key]: vary(shape.of, value[key]) };
    }
    return make(shape);
  }
  return { below, pick, make, vary };
}

/** Plainer values, the boldest first. Not all of them fit the shape. */
export function* plainer(value: unknown): Generator<unknown> {
  if (typeof value === "string") {
    const signs = Array.from(value);
    for (let size = signs.length; size > 0; size >>= 1)
      for (let at = 0; at + size <= signs.length; at += size) yield signs.toSpliced(at, size).join("");
    for (const [at, sign] of signs.entries()) if (!/[a-z\d]/.test(sign)) yield signs.with(at, "a").join("");
  } else if (typeof value === "number") {
    yield* [0, 1, 2, Math.trunc(value), Math.abs(value)].filter(
      (each) => String(each).length < String(value).length,
    );
  } else if (Array.isArray(value)) {
    for (let at = value.length; at-- > 0;) yield value.toSpliced(at, 1);
    for (const [at, each] of value.entries()) for (const other of plainer(each)) yield value.with(at, other);
  } else if (isRecord(value)) {
    for (const key of Object.keys(value))
      yield Object.fromEntries(Object.entries(value).filter(([each]) => each !== key));
    for (const [key, each] of Object.entries(value))
      for (const other of plainer(each)) yield { ...value, [key]: other };
  }
}
