import type { Cache } from "../cache/cache.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Source } from "../model/source.ts";
import { canaryFor } from "../mutants/types/canary.ts";
import type { TypeFilter } from "../mutants/types/filter.ts";
import { unlessAborted } from "../util/abort.ts";

export interface TypeErrors {
  /** False with `--no-typecheck`. */
  isOn: boolean;
  /** The compiler's message for a mutant that is skipped because it does not type-check. */
  of(mutant: Mutant): Promise<string | undefined>;
  /** The same for one that is to be tested, because its errors are all in code that it makes unreachable. */
  inDeadCode(mutant: Mutant): Promise<string | undefined>;
  canaryFor(mutant: Mutant): Mutant;
}

/** Asks about all the mutants at once, so that the compiler works while the tests start and stays ahead of them. */
export function screenTypes(
  mutants: Mutant[],
  types: TypeFilter | undefined,
  cache: Cache | undefined,
  {
    options,
    sources,
    signal,
  }: { options: Options; sources: ReadonlyMap<string, Source>; signal: AbortSignal },
): TypeErrors {
  const errors = new Map(
    types && mutants.map((mutant) => [mutant, cache?.typeError(mutant, types) ?? types.check(mutant)]),
  );

  async function messageFor(mutant: Mutant, tested: boolean): Promise<string | undefined> {
    const error = await unlessAborted(signal, Promise.resolve(errors.get(mutant)));
    // An exec command is given nothing but mutants, so no canary can show whether it checks types.
    const isTested = !!error?.isInDeadCode && !options.exec;
    return isTested === tested ? error?.message : undefined;
  }

  return {
    isOn: types !== undefined,
    of: (mutant) => messageFor(mutant, false),
    inDeadCode: (mutant) => messageFor(mutant, true),
    canaryFor: (mutant) => canaryFor(sources.get(mutant.file)!, mutant),
  };
}
