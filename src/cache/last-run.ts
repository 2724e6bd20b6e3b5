import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "../model/options.ts";
import type { RunResult, Status, Test, Verdict } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { createTestIndex } from "../model/test-index.ts";
import { stateDir, statePath } from "../project/state.ts";
import { usageError } from "../util/errors.ts";
import { writeAtomically } from "../util/write.ts";

/** A mutant's latest verdict, from whichever run tested it last. */
export interface LastVerdict extends Verdict {
  checksum: string;
  file: string;
  mutator: string;
  /** `digestOf` the file's text at that time. */
  source: string;
}

interface LastRun {
  undetected: string[];
  /** Newest first. */
  verdicts: LastVerdict[];
}

interface Stored {
  version: typeof VERSION;
  undetected: string[];
  tests: Test[];
  /** Lists of places in `tests`. Neighbouring mutants mostly share one. */
  testLists: number[][];
  verdicts: (Omit<LastVerdict, "killedBy" | "coveredBy"> & { killedBy?: number; coveredBy?: number })[];
}

const VERSION = 1;
const FILE = "last-run.json";
/** Edits leave verdicts of mutants that are gone. The oldest go past this count, or past the largest run's. */
const KEPT_VERDICTS = 50_000;
const STATUSES: Status[] = ["killed", "timeout", "survived", "no-coverage", "skipped", "ignored", "error"];

/** Keeps earlier verdicts of the mutants that this run left out. A run with `only` amends the run before it. */
export function saveLastRun(result: RunResult, options?: Pick<Options, "only">): void {
  const earlier = readLastRun(result.root) ?? { undetected: [], verdicts: [] };
  const tested = new Set(result.mutants.map(({ checksum }) => checksum));
  const digests = new Map(result.sources.map(({ file, text }) => [file, digestOf(text)]));
  const verdicts = [
    ...result.mutants.map((mutant) => ({ ...mutant, source: digests.get(mutant.file) ?? "" })),
    ...earlier.verdicts.filter(({ checksum }) => !tested.has(checksum)),
  ].slice(0, Math.max(KEPT_VERDICTS, tested.size, earlier.verdicts.length));
  const undetected = [
    ...(options?.only.length ? earlier.undetected.filter((checksum) => !tested.has(checksum)) : []),
    ...result.mutants.filter(isUndetected).map(({ checksum }) => checksum),
  ];
  writeAtomically(join(stateDir(result.root), FILE), [JSON.stringify(pack({ undetected, verdicts }))]);
}

export function lastUndetected(root: string): string[] {
  const last = readLastRun(root);
  if (last) return last.undetected;
  throw usageError(
    `--survivors needs an earlier run, and ${statePath(root)} holds none that can be read. Run mutest without it first.`,
  );
}

export function lastVerdicts(root: string): LastVerdict[] {
  return readLastRun(root)?.verdicts ?? [];
}

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 12);
}

/** A file that is missing, damaged or of another version counts as no run: the next run replaces it. */
function readLastRun(root: string): LastRun | undefined {
  try {
    const stored = JSON.parse(readFileSync(join(statePath(root), FILE), "utf8")) as Stored;
    return isSound(stored) ? unpack(stored) : undefined;
  } catch {
    return undefined;
  }
}

function isSound({ version, undetected, tests, testLists, verdicts }: Stored): boolean {
  const areTexts = (values: unknown[]): boolean => values.every((value) => typeof value === "string");
  return (
    version === VERSION &&
    areTexts(undetected) &&
    tests.every(({ file, name }) => areTexts([file, name])) &&
    testLists.every((list) => list.every((number) => tests[number] !== undefined)) &&
    verdicts.every(
      ({ checksum, file, mutator, status, reason = "" }) =>
        areTexts([checksum, file, mutator, reason]) && STATUSES.includes(status),
    )
  );
}

function pack({ undetected, verdicts }: LastRun): Stored {
  const { tests, numberOf } = createTestIndex();
  const testLists: number[][] = [];
  const places = new Map<Test[] | string, number>();
  const placeOf = (list: Test[]): number => {
    if (!places.has(list)) {
      const numbers = list.map(numberOf);
      const key = numbers.join();
      if (!places.has(key)) places.set(key, testLists.push(numbers) - 1);
      places.set(list, places.get(key)!);
    }
    return places.get(list)!;
  };
  const packed = verdicts.map(({ checksum, file, mutator, source, status, reason, killedBy, coveredBy }) => ({
    checksum,
    file,
    mutator,
    source,
    status,
    reason,
    killedBy: killedBy && numberOf(killedBy),
    coveredBy: coveredBy && placeOf(coveredBy),
  }));
  return { version: VERSION, undetected, tests, testLists, verdicts: packed };
}

function unpack({ undetected, tests, testLists, verdicts }: Stored): LastRun {
  const lists = testLists.map((numbers) => numbers.map((number) => tests[number]!));
  return {
    undetected,
    verdicts: verdicts.map(({ killedBy, coveredBy, ...verdict }) => ({
      ...verdict,
      killedBy: killedBy === undefined ? undefined : tests[killedBy],
      coveredBy: coveredBy === undefined ? undefined : lists[coveredBy],
    })),
  };
}
