// Puts back what tests change in the realm that they share with later runs.
import childProcess from "node:child_process";
import crypto from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import timersPromises from "node:timers/promises";

type Properties = Map<PropertyKey, PropertyDescriptor>;

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;

// What is read from `process.env` is watched, and these reads are not the tests'.
const realEnv = process.env;

const watchedGlobals =
  `Object Function Array String Number Boolean Symbol BigInt Date RegExp Error Map Set WeakMap
  WeakSet Promise Math JSON Reflect Intl URL URLSearchParams Buffer Uint8Array console performance EventTarget
  Node Element HTMLElement Document Storage document navigator`.split(/\s+/);

function watchedObjects(): Set<object> {
  const named = watchedGlobals.map((name): unknown => Reflect.get(globalThis, name));
  const prototypes = named.map((value): unknown =>
    typeof value === "function" ? value.prototype : undefined,
  );
  const all = [
    globalThis,
    process,
    process.stdout,
    process.stderr,
    fs,
    fs.promises,
    os,
    crypto,
    crypto.webcrypto,
    childProcess,
    timersPromises,
  ];
  return new Set(
    [...all, ...named, ...prototypes].filter((value): value is object => Object(value) === value),
  );
}

/** Node keeps its own bookkeeping in `process` and its streams, under underscores and symbols. */
function isBookkeeping(owner: object, key: PropertyKey): boolean {
  if (owner === globalThis)
    return typeof key === "symbol" && /^(undici|nodejs)\./.test(key.description ?? "");
  if (owner !== process && owner !== process.stdout && owner !== process.stderr) return false;
  return typeof key !== "string" || key.startsWith("_") || key === "title";
}

function propertiesOf(owner: object): Properties {
  return new Map(ownKeys(owner).map((key) => [key, getOwnPropertyDescriptor(owner, key) ?? {}]));
}

function same(a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean {
  return a && b ? Object.is(a.value, b.value) && a.get === b.get && a.writable === b.writable : a === b;
}

function restoreProperties(owner: object, saved: Properties): boolean {
  let whole = Object.isExtensible(owner);
  for (const key of ownKeys(owner)) {
    if (!saved.has(key) && !isBookkeeping(owner, key)) whole = deleteProperty(owner, key) && whole;
  }
  saved.forEach((descriptor, key) => {
    if (same(descriptor, getOwnPropertyDescriptor(owner, key)) || isBookkeeping(owner, key)) return;
    whole = defineProperty(owner, key, descriptor) && whole;
  });
  return whole;
}

function restoreEnv(saved: NodeJS.ProcessEnv): void {
  for (const key of Object.getOwnPropertyNames(realEnv)) if (!(key in saved)) delete realEnv[key];
  for (const key in saved) if (realEnv[key] !== saved[key]) realEnv[key] = saved[key];
}

type Listener = (...args: unknown[]) => void;
const emitter: NodeJS.EventEmitter = process;

function restoreListeners(saved: Map<string | symbol, Listener[]>): void {
  for (const event of new Set([...emitter.eventNames(), ...saved.keys()])) {
    const [before, now] = [saved.get(event) ?? [], emitter.rawListeners(event) as Listener[]];
    for (const listener of now) if (!before.includes(listener)) emitter.removeListener(event, listener);
    for (const listener of before) if (!now.includes(listener)) emitter.on(event, listener);
  }
}

export interface Globals {
  /** False when something could not be put back. */
  restore(): boolean;
  /**
   * Call before a dependency is first loaded, and call the result after. What changed in between stays,
   * because a dependency is loaded once and would not install its polyfills again. The result says whether anything did.
   */
  keepChanges(): () => boolean;
}

export function saveGlobals(): Globals {
  const saved = new Map([...watchedObjects()].map((owner) => [owner, propertiesOf(owner)]));
  const listeners = new Map(
    emitter.eventNames().map((event) => [event, emitter.rawListeners(event) as Listener[]]),
  );
  const [env, cwd, argv] = [{ ...realEnv }, process.cwd(), [...process.argv]];

  return {
    restore() {
      let whole = true;
      saved.forEach((properties, owner) => (whole = restoreProperties(owner, properties) && whole));
      restoreEnv(env);
      restoreListeners(listeners);
      process.argv.splice(0, Infinity, ...argv);
      process.exitCode = undefined;
      try {
        if (process.cwd() !== cwd) process.chdir(cwd);
      } catch {
        return false;
      }
      return whole;
    },
    keepChanges() {
      const before = new Map([...saved.keys()].map((owner) => [owner, propertiesOf(owner)]));
      const envBefore = { ...realEnv };
      return () => {
        let changed = false;
        saved.forEach((properties, owner) => {
          propertiesOf(owner).forEach((descriptor, key) => {
            const earlier = before.get(owner)?.get(key);
            if (same(descriptor, earlier)) return;
            properties.set(key, descriptor);
            // Node puts many globals behind a getter that replaces itself.
            changed ||= !earlier?.get && !isBookkeeping(owner, key);
          });
        });
        const variables = Object.entries(realEnv).filter(([key, value]) => value !== envBefore[key]);
        Object.assign(env, Object.fromEntries(variables));
        return changed || variables.length > 0;
      };
    },
  };
}
