// Works out the value of an expression without running any of the project's code, and so without any side effect.
import { types } from "node:util";

/** An expression as data. `Input` stands for a value that the probed text supplies, such as that of a variable. */
export type Term<Input = number> =
  | [kind: "literal", value: string | number | boolean | null]
  | [kind: "input", input: Input]
  /** The operand that is evaluated first, in the original and the mutant alike. It may be any expression. */
  | [kind: "first", text: string]
  | [kind: "unary", operator: string, operand: Term<Input>]
  | [kind: "binary", operator: string, left: Term<Input>, right: Term<Input>]
  | [kind: "choice", condition: Term<Input>, whenTrue: Term<Input>, whenFalse: Term<Input>]
  | [kind: "read", isOptional: boolean, object: Term<Input>, key: Term<Input>]
  /** A call of a method of strings. */
  | [kind: "call", method: Term<Input>, receiver: Term<Input>, ...args: Term<Input>[]];

export interface Inputs {
  values: unknown[];
  first: unknown;
}

// Tests may replace these, or spy on them.
const { apply, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
const { isMap, isProxy, isSet, isTypedArray } = types;
const functionText = Function.prototype.toString;

/** Made once, since a stack trace would cost more than the rest of the work. */
const unknowable = new Error("Only running the code can tell.");

function refuse(): never {
  throw unknowable;
}

const isObject = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);
const isNullish = (value: unknown): boolean => value === undefined || value === null;

/** An operator would call the `valueOf` of an object. The type is only there to let operators take the result. */
const primitive = (value: unknown): number => (isObject(value) ? refuse() : (value as number));

const builtIn = new WeakSet<object>();

/** Whether a function is the engine's own, in any realm. A bound function and a proxy have no name in their text. */
export function isBuiltIn(value: unknown): value is (...args: unknown[]) => unknown {
  if (typeof value !== "function") return false;
  if (builtIn.has(value)) return true;
  // A regular expression here would change `RegExp.$1` for the project.
  const text: string = apply(functionText, value, []);
  if (!text.endsWith("() { [native code] }") || text.startsWith("function ()")) return false;
  builtIn.add(value);
  return true;
}

/** A BigInt could grow until it fills the memory. */
const bounded = (value: number): number => (typeof value === "bigint" ? refuse() : value);

export const unaryOperators: Record<string, (operand: unknown) => unknown> = {
  "!": (a) => !a,
  typeof: (a) => typeof a,
  "-": (a) => -primitive(a),
  "+": (a) => +primitive(a),
  "~": (a) => ~primitive(a),
};

const looselyEqual = (a: unknown, b: unknown): boolean =>
  // oxlint-disable-next-line eqeqeq
  isNullish(a) || isNullish(b) ? a == b : primitive(a) == primitive(b);

/** The right operand is evaluated only if the operator asks for it. */
export const binaryOperators: Record<string, (left: unknown, right: () => unknown) => unknown> = {
  "&&": (a, b) => a && b(),
  "||": (a, b) => a || b(),
  "??": (a, b) => a ?? b(),
  "===": (a, b) => a === b(),
  "!==": (a, b) => a !== b(),
  "==": (a, b) => looselyEqual(a, b()),
  "!=": (a, b) => !looselyEqual(a, b()),
  "<": (a, b) => primitive(a) < primitive(b()),
  "<=": (a, b) => primitive(a) <= primitive(b()),
  ">": (a, b) => primitive(a) > primitive(b()),
  ">=": (a, b) => primitive(a) >= primitive(b()),
  "+": (a, b) => primitive(a) + primitive(b()),
  "-": (a, b) => primitive(a) - primitive(b()),
  "*": (a, b) => primitive(a) * primitive(b()),
  "/": (a, b) => primitive(a) / primitive(b()),
  "%": (a, b) => primitive(a) % primitive(b()),
  "&": (a, b) => primitive(a) & primitive(b()),
  "|": (a, b) => primitive(a) | primitive(b()),
  "^": (a, b) => primitive(a) ^ primitive(b()),
  "**": (a, b) => bounded(primitive(a)) ** primitive(b()),
  "<<": (a, b) => bounded(primitive(a)) << primitive(b()),
  ">>": (a, b) => bounded(primitive(a)) >> primitive(b()),
  ">>>": (a, b) => primitive(a) >>> primitive(b()),
};

/** The size of a built-in collection is the only thing behind a getter that is known to be harmless. */
const isSize = (object: object, key: unknown): boolean =>
  key === "length" ? isTypedArray(object) : key === "size" && (isMap(object) || isSet(object));

function read(object: unknown, key: number): unknown {
  // The prototype of a string is that of the tests' realm, which may not be this one.
  if (typeof object === "string") {
    const isOwn = (key as unknown) === "length" || typeof key === "number";
    return isOwn ? object[key] : refuse();
  }
  if (!isObject(object)) return refuse();
  for (let owner: object | null = object; owner; owner = getPrototypeOf(owner)) {
    if (isProxy(owner)) refuse();
    const found = getOwnPropertyDescriptor(owner, key);
    if (found && "value" in found) return found.value;
    if (found) return isSize(object, key) && isBuiltIn(found.get) ? apply(found.get, object, []) : refuse();
    // A typed array answers for every number, without asking its prototype.
    if (typeof key === "number" && isTypedArray(owner)) break;
  }
  return undefined;
}

/** Throws where the expression would throw, or might run the project's code. */
export function evaluate(term: Term, inputs: Inputs): unknown {
  switch (term[0]) {
    case "literal":
      return term[1];
    case "input":
      return inputs.values[term[1]];
    case "first":
      return inputs.first;
    case "unary":
      return (unaryOperators[term[1]] ?? refuse)(evaluate(term[2], inputs));
    case "binary":
      return (binaryOperators[term[1]] ?? refuse)(evaluate(term[2], inputs), () => evaluate(term[3], inputs));
    case "choice":
      return evaluate(evaluate(term[1], inputs) ? term[2] : term[3], inputs);
    case "read": {
      const object = evaluate(term[2], inputs);
      return term[1] && isNullish(object) ? undefined : read(object, primitive(evaluate(term[3], inputs)));
    }
    case "call": {
      const [, ...parts] = term;
      const [method, receiver, ...args] = parts.map((part) => evaluate(part, inputs));
      if (typeof receiver !== "string" || !isBuiltIn(method)) return refuse();
      return apply(method, receiver, args.map(primitive));
    }
  }
}
