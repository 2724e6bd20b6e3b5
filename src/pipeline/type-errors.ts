import type { Mutant } from "../model/mutant.ts";
import type { Cache } from "../store/cache/cache.ts";
import type { TypeFilter } from "../typecheck/filter.ts";
import { unlessAborted } from "../util/abort.ts";

export interface TypeErrors {
  /** False with `--no-typecheck`. */
  isOn: boolean;
  /** The compiler's message for a mutant that does not type-check. */
  of(mutant: Mutant): Promise<string | undefined>;
}

/** Asks about all the mutants at once, so that the compiler works while the tests start and stays ahead of them. */
export function screenTypes(
  mutants: Mutant[],
  types: TypeFilter | undefined,
  cache: Cache | undefined,
  signal: AbortSignal,
): TypeErrors {
  const errors = new Map(
    types && mutants.map((mutant) => [mutant, cache?.typeError(mutant, types) ?? types.check(mutant)]),
  );
  return {
    isOn: types !== undefined,
    of: (mutant) => unlessAborted(signal, Promise.resolve(errors.get(mutant))),
  };
}
