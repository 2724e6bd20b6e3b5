import { closest } from "fastest-levenshtein";
import { builtinMutators } from "../../mutators/index.ts";
import type { Mutator } from "../model/mutator.ts";
import type { Options } from "../model/options.ts";
import { usageError } from "../util/errors.ts";
import { checkCustomMutators } from "./custom-mutators.ts";

/** The built-in mutators and then the user's, used or not. */
export function knownMutators(options: Pick<Options, "mutators">): Mutator[] {
  checkCustomMutators(options.mutators, builtinMutators);
  return [...builtinMutators, ...options.mutators];
}

/** The mutators of a run. Where `enable` and `disable` both name one, the closer pattern wins, and `disable` a tie. */
export function selectMutators(options: Pick<Options, "mutators" | "enable" | "disable">): Mutator[] {
  const known = knownMutators(options);
  const names = known.map(({ name }) => name);
  for (const flag of ["enable", "disable"] as const) {
    const unknown = options[flag].find((pattern) => !names.some((name) => matchesName(pattern, name)));
    if (unknown === undefined) continue;
    throw usageError(`--${flag}: ${unknownMutator(unknown, names)} --list-mutators prints the names.`);
  }
  return known.filter(({ name, optIn }) => {
    const [enabled, disabled] = [closeness(options.enable, name), closeness(options.disable, name)];
    return enabled === 0 && disabled === 0 ? !optIn : enabled > disabled;
  });
}

/** A pattern is a name, or a prefix and `*`. */
export function matchesName(pattern: string, name: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

export function unknownMutator(pattern: string, names: string[]): string {
  const categories = names.map((name) => name.replace(/\/.*/, "/*"));
  const guess = categories.includes(`${pattern}/*`)
    ? `${pattern}/*`
    : closest(pattern.slice(0, 100), [...names, ...categories]);
  return `no mutator is named "${pattern}". Did you mean "${guess}"?`;
}

function closeness(patterns: string[], name: string): number {
  const matching = patterns.filter((pattern) => matchesName(pattern, name));
  return Math.max(0, ...matching.map((pattern) => (pattern === name ? Infinity : pattern.length)));
}
