// What one object shows of itself: its prototype, its properties, and what a map, a set, a date or a buffer holds.
import { types } from "node:util";

export interface Contents {
  values: unknown[];
  bytes: number;
  isUnchanged(): boolean;
  /** False when the object does not allow it. */
  restore(): boolean;
}

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, setPrototypeOf } =
  Reflect;

export const isObject = (value: unknown): value is object => Object(value) === value;

export const sameValues = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((value, index) => Object.is(value, b[index]));

function valuesOf(owner: object): unknown[] {
  const values: unknown[] = [getPrototypeOf(owner), Object.isExtensible(owner)];
  for (const key of ownKeys(owner)) {
    const { value, get, set } = getOwnPropertyDescriptor(owner, key) ?? {};
    values.push(key, get ?? value);
    if (set) values.push(set);
  }
  if (types.isMap(owner)) Map.prototype.forEach.call(owner, (value, key) => values.push(key, value));
  if (types.isSet(owner)) Set.prototype.forEach.call(owner, (value) => values.push(value));
  if (types.isDate(owner)) values.push(Date.prototype.getTime.call(owner));
  return values;
}

/** A subclass may have replaced these methods, so they are taken from the built-in class. */
function saveEntries(owner: object): () => void {
  if (types.isMap(owner)) {
    const entries = [...Map.prototype.entries.call(owner)];
    return () => (
      Map.prototype.clear.call(owner),
      entries.forEach((each) => Map.prototype.set.apply(owner, each))
    );
  }
  if (!types.isSet(owner)) return () => {};
  const members = [...Set.prototype.values.call(owner)];
  return () => (
    Set.prototype.clear.call(owner),
    members.forEach((each) => Set.prototype.add.call(owner, each))
  );
}

function bytesIn(view: ArrayBufferView): Contents {
  const now = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  const saved = Buffer.from(now);
  return {
    values: [],
    bytes: saved.length,
    isUnchanged: () => saved.equals(now),
    restore: () => saved.copy(now) === saved.length,
  };
}

/** Runs none of the object's own code, so it must not be a proxy. */
export function contentsOf(owner: object): Contents {
  if (ArrayBuffer.isView(owner)) return bytesIn(owner);
  const [values, prototype, restoreEntries] = [valuesOf(owner), getPrototypeOf(owner), saveEntries(owner)];
  const properties = ownKeys(owner).map((key) => [key, getOwnPropertyDescriptor(owner, key) ?? {}] as const);
  const isUnchanged = (): boolean => sameValues(values, valuesOf(owner));
  return {
    values,
    bytes: 0,
    isUnchanged,
    restore() {
      if (!Object.isExtensible(owner)) return false;
      // From the first key that is out of place, all are defined anew, which puts them back in their order.
      const keys = ownKeys(owner);
      const from = keys.findIndex((key, index) => key !== properties[index]?.[0]);
      if (from >= 0) for (const key of keys.slice(from)) deleteProperty(owner, key);
      for (const [key, descriptor] of properties) defineProperty(owner, key, descriptor);
      setPrototypeOf(owner, prototype);
      restoreEntries();
      return isUnchanged();
    },
  };
}
