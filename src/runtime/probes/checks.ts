// What infection probes do as the original runs. Each is hit when its mutant would have behaved differently there,
// and also whenever that cannot be told.

import { Buffer } from "node:buffer";
import { addTo, memoize } from "../../util/collections.ts";
import { probesFrom } from "./names.ts";
import { evaluate, type Inputs, isBuiltIn, type Term } from "./terms.ts";

/** An expression and its mutants. */
export interface Comparison {
  /** Whether the program asks only if the value is truthy. */
  isCondition: boolean;
  original: Term;
  mutants: Term[];
}

/** A key of a lookup table. `null` also stands for `undefined`. */
export type Key = string | number | null;

/** For each mutant of a lookup table, the keys for which it may answer otherwise. */
export interface Table {
  mutants: Key[][];
}

export interface Probes {
  hit(probe: number): void;
  /** Whether hitting it again now would add nothing. */
  hasHit(probe: number): boolean;
  compares?(values: unknown[]): void;
}

export interface InfectionChecks {
  /** Takes the code of a `Comparison`, a function that gives its inputs, and its first operand. */
  compare(code: string, read: () => unknown[], operand?: unknown): void;
  /** Takes the code of a `Table`, and that table as it is made. Returns the table. */
  watch(code: string, table: object): object;
}

interface Site<Data> {
  data: Data;
  /** One for each mutant. */
  probes: number[];
  checks: number;
}

/** In one run, a site is checked this often, and all sites together that often. Hot loops then go on unchecked. */
export const checkLimits = { site: 20_000, run: 500_000 };

// Tests may replace these, or spy on them.
const { parse, stringify } = JSON;
const { apply, defineProperty } = Reflect;
const { is } = Object;

/** The mutants' probes count up from `first`. Base64 fits any encoding, and holds no text that a plugin would replace. */
export const encode = (first: number, data: Comparison | Table): string =>
  `mutest:${first}:${data.mutants.length}:${Buffer.from(stringify(data)).toString("base64")}`;

function decode<Data>(code: string): Site<Data> {
  const [, first, count, data = ""] = code.split(":");
  return {
    data: parse(Buffer.from(data, "base64").toString()) as Data,
    probes: probesFrom(first, count),
    checks: 0,
  };
}

function probesByKey({ data, probes }: Site<Table>): Map<unknown, number[]> {
  const byKey = new Map<unknown, number[]>();
  probes.forEach((probe, index) => data.mutants[index]?.forEach((key) => addTo(byKey, key, probe)));
  return byKey;
}

function outcomeOf({ isCondition }: Comparison, term: Term, inputs: Inputs): unknown {
  const value = evaluate(term, inputs);
  return isCondition ? !!value : value;
}

function agrees(comparison: Comparison, index: number, inputs: Inputs, original: unknown): boolean {
  const mutant = comparison.mutants[index];
  try {
    return mutant !== undefined && is(original, outcomeOf(comparison, mutant, inputs));
  } catch {
    return false;
  }
}

/** Gives the table lookup methods of its own that tell of each key. False if it does not have the built-in ones. */
function watchLookups(table: object, onLookup: (key: unknown) => void): boolean {
  return ["has", "get", "includes"].every((name) => {
    const method: unknown = table[name as keyof object];
    if (!isBuiltIn(method)) return method === undefined;
    return defineProperty(table, name, {
      value: (key: unknown) => (onLookup(key), apply(method, table, [key])),
    });
  });
}

export function infectionChecks({ hit, hasHit, compares }: Probes): InfectionChecks {
  const [comparisonOf, tableOf, keysOf] = [
    memoize(decode<Comparison>),
    memoize(decode<Table>),
    memoize(probesByKey),
  ];
  let allChecks = 0;
  const mayCheck = (site: Site<unknown>): boolean =>
    site.checks++ < checkLimits.site && allChecks++ < checkLimits.run;

  function compareMutants(
    { data, probes }: Site<Comparison>,
    read: () => unknown[],
    first: unknown,
  ): boolean {
    try {
      const inputs = { values: read(), first };
      compares?.(inputs.values);
      const original = outcomeOf(data, data.original, inputs);
      probes.forEach((probe, index) => hasHit(probe) || agrees(data, index, inputs, original) || hit(probe));
      return true;
    } catch {
      return false;
    }
  }

  return {
    compare(code, read, operand) {
      const site = comparisonOf(code);
      if (!mayCheck(site) || !compareMutants(site, read, operand)) site.probes.forEach(hit);
    },
    watch(code, table) {
      const site = tableOf(code);
      const keys = keysOf(site);
      if (!mayCheck(site) || !watchLookups(table, (key) => keys.get(key ?? null)?.forEach(hit)))
        site.probes.forEach(hit);
      return table;
    },
  };
}
