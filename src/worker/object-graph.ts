// Remembers everything that can be reached from some objects, to compare it later and to put it back.
import { types } from "node:util";
import { assignedNames } from "./assigned-names.ts";
import { type Hidden, hiddenValuesOf } from "./hidden-values.ts";
import { type Contents, contentsOf, isObject, sameValues } from "./object-contents.ts";

export interface ObjectGraph {
  /** Remembers what is new under `root`. False when that is too much to compare before each run. */
  add(root: unknown): boolean;
  /** Compares properties and the like. */
  showsNoChange(): boolean;
  /** Compares the variables of closures, private fields and weak collections, which cannot be put back. */
  hidesNoChange(): boolean;
  /** Puts back what objects show: all of them, or only those that have changed before. False when one does not allow it. */
  restore(all: boolean): boolean;
}

/** Asking for hidden values costs a hundred times more than reading a property. */
const most = { values: 200_000, hiddenOwners: 1000, bytes: 2 ** 23 };

const { toString } = Function.prototype;
const { getOwnPropertyDescriptor, getPrototypeOf } = Reflect;

function hasPrivateFields(prototype: object | null): boolean {
  if (!prototype || types.isProxy(prototype)) return false;
  const maker: unknown = getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const declares = typeof maker === "function" && /\.#\w/.test(toString.call(maker));
  return declares || hasPrivateFields(getPrototypeOf(prototype));
}

const flatten = ({ scopes, values }: Hidden): unknown[] => [...scopes.flatMap(Object.values), ...values];

/** `isOutside` says where the graph ends. */
export function objectGraph(isOutside: (value: object) => boolean): ObjectGraph {
  const seen = new Set<object>();
  const shown: Contents[] = [];
  const changedBefore = new Set<Contents>();
  const hidden = new Map<object, Hidden>();
  /** The names that any function of the graph may assign to. Undefined for all. */
  let assigned: Set<string> | undefined = new Set();
  const scopes = new Map<string, { values: unknown[]; locations: Set<unknown> }[]>();
  const withPrivateFields = new Map<object | null, boolean>();
  const size = { values: 0, hiddenOwners: 0, bytes: 0 };
  const fits = (): boolean =>
    size.values <= most.values && size.hiddenOwners <= most.hiddenOwners && size.bytes <= most.bytes;

  function mayHide(owner: object): boolean {
    if (typeof owner === "function" || types.isProxy(owner)) return true;
    if (types.isWeakMap(owner) || types.isWeakSet(owner)) return true;
    const prototype = getPrototypeOf(owner);
    if (!withPrivateFields.has(prototype)) withPrivateFields.set(prototype, hasPrivateFields(prototype));
    return withPrivateFields.get(prototype) ?? false;
  }

  /** Most functions share their module's scope. Two that one line has made may each have their own, which look alike. */
  function isNewScope(scope: object, location: unknown): boolean {
    const [names, values] = [Object.keys(scope).join(), Object.values(scope)];
    const alike = scopes.get(names) ?? [];
    const known = alike.find((each) => sameValues(each.values, values));
    if (!known) scopes.set(names, [...alike, { values, locations: new Set([location]) }]);
    if (!known || known.locations.has(location)) return true;
    known.locations.add(location);
    return false;
  }

  /** Follows properties, and returns the objects that may hold more than those show. */
  function addShown(waiting: unknown[]): object[] {
    const hiding: object[] = [];
    while (waiting.length > 0 && fits()) {
      const owner = waiting.pop();
      if (!isObject(owner) || seen.has(owner)) continue;
      seen.add(owner);
      if (!types.isProxy(owner)) {
        if (isOutside(owner)) continue;
        const contents = contentsOf(owner);
        shown.push(contents);
        size.values += contents.values.length;
        size.bytes += contents.bytes;
        for (const value of contents.values) waiting.push(value);
      }
      if (!mayHide(owner)) continue;
      hiding.push(owner);
      size.hiddenOwners += 1;
    }
    return hiding;
  }

  function noteAssignments(owner: object): void {
    const names = assigned && assignedNames(toString.call(owner));
    if (!names) assigned = undefined;
    else for (const name of names) assigned?.add(name);
  }

  /** Most scopes hold only imports, functions and constants, and need not be read again. */
  function mayChange({ scopes: own, values, location }: Hidden): boolean {
    const variables = own.flatMap(Object.keys);
    return !location || values.length > 0 || variables.some((name) => assigned?.has(name) ?? true);
  }

  /** Returns the values that were not known yet. */
  function addHidden(owners: object[]): unknown[] {
    return hiddenValuesOf(owners).flatMap((found, index) => {
      const owner = owners[index] as object;
      if (found.location) noteAssignments(owner);
      const values = flatten(found);
      size.values += values.length;
      const newScopes = found.scopes.filter((scope) => isNewScope(scope, found.location));
      if (newScopes.length === 0 && found.values.length === 0 && found.location) return [];
      hidden.set(owner, found);
      return values;
    });
  }

  return {
    add(root) {
      let hiding = addShown([root]);
      // In slices, so that a large graph is given up early.
      while (hiding.length > 0 && fits())
        hiding = [...hiding.slice(50), ...addShown(addHidden(hiding.slice(0, 50)))];
      return fits();
    },
    showsNoChange: () => shown.every((contents) => contents.isUnchanged()),
    restore(all) {
      const changed = (all ? shown : [...changedBefore]).filter((contents) => !contents.isUnchanged());
      for (const contents of changed) changedBefore.add(contents);
      return changed.every((contents) => contents.restore());
    },
    hidesNoChange() {
      const open = [...hidden].filter(([, found]) => mayChange(found));
      const now = hiddenValuesOf(open.map(([owner]) => owner)).map(flatten);
      return open.every(([, before], index) => sameValues(flatten(before), now[index] ?? []));
    },
  };
}
