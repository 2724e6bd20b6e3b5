import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../model/mutator.ts";
import { usageError } from "../util/errors.ts";

/** A config file is not type-checked when it is loaded, so its mutators may be anything. */
export function checkCustomMutators(custom: readonly unknown[], builtin: readonly Mutator[]): void {
  const taken = new Set(builtin.map(({ name }) => name));
  for (const [index, value] of custom.entries()) {
    const mutator = value as Partial<Mutator> | undefined;
    const fault = faultOf(mutator, taken);
    if (fault) {
      const label = typeof mutator?.name === "string" && mutator.name ? ` (${mutator.name})` : "";
      throw usageError(`mutators[${index}]${label} in the config ${fault}.`);
    }
    taken.add((mutator as Mutator).name);
  }
}

function faultOf(mutator: Partial<Mutator> | undefined, taken: Set<string>): string | undefined {
  if (typeof mutator !== "object" || mutator === null) {
    return "must be an object with a name, a description, kinds and mutate";
  }
  const { name, description, kinds, optIn, mutate } = mutator;
  if (typeof name !== "string" || !/^\w+(-\w+)*\/\w+(-\w+)*$/.test(name)) {
    return 'needs a name of the form category/name, such as "money/half-up"';
  }
  if (taken.has(name)) return "has the name of another mutator. Rename it";
  if (typeof description !== "string") return "needs a description";
  const isKind = (kind: unknown): boolean => typeof kind === "number" && kind in SyntaxKind;
  if (!Array.isArray(kinds) || kinds.length === 0 || !kinds.every(isKind)) {
    return "needs kinds: a list of SyntaxKind values, such as [SyntaxKind.CallExpression]";
  }
  if (typeof mutate !== "function") return "needs a mutate function that yields edits";
  if (optIn !== undefined && typeof optIn !== "boolean") return "has an optIn that is neither true nor false";
  return undefined;
}
