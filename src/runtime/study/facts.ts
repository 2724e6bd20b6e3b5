// Lists all that an assertion could say of some values.
import { types } from "node:util";
import { type Difference, ELEMENTS, type Facts, TEXTS } from "../core/study.ts";
import { accessOf, dataOf, literalOf } from "./literal.ts";

const mostValues = 250;
const deepest = 7;
/** A longer value makes no readable assertion. Its parts may. */
const room = { whole: 80, text: 160 };

type Part = [access: string, value: unknown];
type Loose = Record<string, unknown>;

const pick = (value: object, ...keys: string[]): Part[] =>
  keys.map((key) => [accessOf(key), (value as Loose)[key]]);

/** Most of a response is its connection. */
function responseParts(response: Loose): Part[] {
  const isStream = typeof response.bodyUsed === "boolean";
  const headers = isStream ? [...(response.headers as Headers)] : dataOf(response.headers as object);
  return [
    ...pick(response, "status" in response ? "status" : "statusCode", ...(isStream ? [] : ["body"])),
    ...headers
      .filter(([name]) => !/^(date|etag|content-length|connection|keep-alive|x-powered-by)$/.test(name))
      .map(([name, value]): Part => [
        isStream ? `.headers.get(${literalOf(name)})` : `.headers${accessOf(name)}`,
        value,
      ]),
  ];
}

function partsOf(value: object, hidden: ReadonlySet<string>): Part[] {
  if (typeof value === "function")
    return Object.hasOwn(value, "mock")
      ? Object.entries({ ".mock.calls": (value as { mock?: Loose }).mock?.calls })
      : [];
  if (Array.isArray(value) || types.isTypedArray(value))
    return [
      [".length", value.length],
      ...Array.from(value.slice(0, 20) as unknown[], (each, at): Part => [`[${at}]`, each]),
    ];
  if (types.isMap(value)) {
    const named = [...value].slice(0, 20).filter(([key]) => typeof key === "string");
    return [[".size", value.size], ...named.map(([key, each]): Part => [`.get(${literalOf(key)})`, each])];
  }
  if (types.isSet(value)) return pick(value, "size");
  if ("nodeType" in value || "$$typeof" in value || "_handle" in value) return [];
  if (Symbol.toStringTag in value && value[Symbol.toStringTag] === "URL") return pick(value, "href");
  if ("headers" in value && value.headers && ("status" in value || "statusCode" in value))
    return responseParts(value);
  const own = dataOf(value).filter(([key]) => !/^[_$]/.test(key) && !hidden.has(key));
  return [
    ...(types.isNativeError(value) ? pick(value, "message") : []),
    ...own.map(([key, each]): Part => [accessOf(key), each]),
  ];
}

/** `subjects` are values by name. */
export function factsOf(subjects: Record<string, unknown>, hidden: ReadonlySet<string>): Facts {
  const facts: Facts = {};
  const seen = new Set<object>();
  for (const subject of Object.entries(subjects)) {
    const queue: [expression: string, value: unknown, depth: number][] = [[...subject, 0]];
    for (const [expression, value, depth] of queue) {
      const isObject = Object(value) === value;
      try {
        // The calls of a mock read better one by one.
        const literal = expression.endsWith(".mock.calls")
          ? undefined
          : literalOf(value, isObject ? room.whole : room.text);
        if (literal !== undefined) facts[expression] = literal;
        else if (typeof value === "string") facts[`${expression}.length`] = String(value.length);
        if (!isObject || seen.has(value as object) || depth === deepest) continue;
        seen.add(value as object);
        for (const [access, part] of partsOf(value as object, hidden))
          if (queue.length < mostValues) queue.push([expression + access, part, depth + 1]);
      } catch {
        // A proxy may refuse to be looked at.
      }
    }
  }
  return facts;
}

interface PageNode {
  nodeType: number;
  nodeValue: string | null;
  localName?: string;
  attributes?: Iterable<{ name: string; value: string }>;
  childNodes: Iterable<PageNode>;
}

const TEXT_NODE = 3;
/** What a user can notice. */
const ATTRIBUTE =
  /^(role|aria-(?!labelledby|describedby|controls)[\w-]+|disabled|hidden|required|readonly|open|type|href|src|alt|title|placeholder|value)$/;

/** How often the page has each text, kind of element, and attribute. */
export function pageFacts(realm: object): Facts {
  const facts: Facts = {};
  const count = (key: string): void => void (facts[key] = String(Number(facts[key] ?? 0) + 1));
  function visit(node: PageNode): void {
    const text = node.nodeType === TEXT_NODE ? node.nodeValue?.trim() : "";
    if (text && text.length <= room.whole) facts[TEXTS + literalOf(text)] = "1";
    for (const { name, value } of node.attributes ?? [])
      if (ATTRIBUTE.test(name) && value.length <= room.whole)
        count(`${ELEMENTS}${node.localName}[${name}${value && `=${JSON.stringify(value)}`}]`);
    if (node.localName === "style" || node.localName === "script") return;
    for (const child of node.childNodes) visit(child);
    if (node.localName && !/^(body|div|span|path|g)$/.test(node.localName)) count(ELEMENTS + node.localName);
  }
  const { document } = realm as { document?: { body?: PageNode } };
  if (document?.body?.childNodes) visit(document.body);
  // A text makes the plainest assertion.
  const rankOf = ([key]: [string, string]): number =>
    key.startsWith(TEXTS) ? 0 : key.includes("[") && !key.includes("aria-hidden") ? 1 : 2;
  return Object.fromEntries(Object.entries(facts).sort((a, b) => rankOf(a) - rankOf(b)));
}

const isCount = (expression: string): boolean =>
  expression.startsWith(ELEMENTS) || expression.startsWith(TEXTS);

export function differencesOf(original: Facts, mutated: Facts): Difference[] {
  const added = Object.keys(mutated).filter((key) => isCount(key) && !(key in original));
  return [...Object.keys(original), ...added]
    .map((expression) => ({
      expression,
      original: original[expression] ?? "0",
      mutated: mutated[expression] ?? (isCount(expression) ? "0" : undefined),
    }))
    .filter((each) => each.original !== each.mutated);
}
