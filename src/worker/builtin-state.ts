// Node's own modules have settings too, and no runner loads them again.
import Module, { createRequire, syncBuiltinESMExports } from "node:module";
import { interceptIfPresent } from "./intercept.ts";
import { isProjectCall } from "./io.ts";
import { isObject, sameValues } from "./object-contents.ts";

const require = createRequire(import.meta.url);
const { getOwnPropertyDescriptor, ownKeys } = Reflect;

/** Those that `saveGlobals` puts back are not among these. */
const watched = `assert buffer diagnostics_channel dns events http https net path querystring readline stream
  string_decoder tls url util vm worker_threads zlib`.split(/\s+/);

/** Such a function keeps what it is given where no property shows it. */
const setter = /^(set[A-Z]|subscribe$)/;

const dataOf = (owner: object): unknown[] =>
  ownKeys(owner).map((key) => getOwnPropertyDescriptor(owner, key)?.value);

/** A setting such as `defaultMaxListeners` is a getter with a setter. Other getters may load modules or warn. */
function settingsOf(owner: object): unknown[] {
  const isPrototype = Object.hasOwn(owner, "constructor");
  return ownKeys(owner).map((key) => {
    const { value, get, set } = getOwnPropertyDescriptor(owner, key) ?? {};
    return set && get && !isPrototype ? Reflect.get(owner, key) : value;
  });
}

/** A function with no more than a name, a length and an empty prototype is not worth comparing. */
function mayHoldSettings(value: unknown): value is object {
  if (typeof value !== "function") return isObject(value) && !ArrayBuffer.isView(value);
  return ownKeys(value).length > 3 || (isObject(value.prototype) && ownKeys(value.prototype).length > 1);
}

function withMembers(owners: object[]): object[] {
  return [...new Set([...owners, ...owners.flatMap(settingsOf).filter(mayHoldSettings)])];
}

const settingsOfProcess = (): unknown[] => [
  process.umask(),
  process.getMaxListeners(),
  process.title,
  performance.getEntriesByType("mark").length,
];

export interface BuiltinState {
  /** The result says whether the settings are still what they are now. */
  remember(): () => boolean;
}

export function watchBuiltins(): BuiltinState {
  const modules = watched.map((name) => require(`node:${name}`) as object);
  let calls = 0;
  for (const owner of [...modules, require("node:dns").promises as object]) {
    for (const name of Object.keys(owner).filter((key) => setter.test(key))) {
      interceptIfPresent(owner, name, (proceed, args) => {
        if (isProjectCall(false)) calls += 1;
        return proceed(args);
      });
    }
  }
  syncBuiltinESMExports();
  // Two steps lead to `util.inspect.defaultOptions`, and to the prototypes of classes.
  const owners = withMembers(withMembers(modules));
  const read = (): unknown[][] => [[calls], settingsOfProcess(), ...owners.map(settingsOf)];

  return {
    remember() {
      const before = read();
      return () => read().every((values, index) => sameValues(values, before[index] ?? []));
    },
  };
}

/** Tells Node's own objects from a dependency's. A walk that went into them would meet the whole process. */
export function nodeObjects(): (value: object) => boolean {
  const known = new Set<object>([globalThis, process]);
  const taken = new Set<object>();

  function take(owner: unknown, depth: number): void {
    if (!isObject(owner)) return;
    known.add(owner);
    if (depth === 0 || taken.has(owner)) return;
    taken.add(owner);
    for (const value of dataOf(owner)) take(value, value === globalThis ? 0 : depth - 1);
  }

  const loaded = new Set(Reflect.get(process, "moduleLoadList") as string[]);
  const modules = Module.builtinModules.filter(
    (name) => loaded.has(`NativeModule ${name}`) && name[0] !== "_",
  );
  // Three steps lead from a module to the methods of its classes.
  for (const name of modules) take(require(name), name === "module" ? 1 : 3);
  for (const value of [Buffer, TextDecoder, TextEncoder, performance]) take(value, 2);
  for (const value of dataOf(globalThis)) take(value, 2);

  return (value) =>
    known.has(value) ||
    value instanceof Module ||
    (typeof value === "function" && getOwnPropertyDescriptor(value, "cache")?.value === require.cache);
}
