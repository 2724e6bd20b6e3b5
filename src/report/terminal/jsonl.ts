// The jsonl format: one object a line, for scripts and coding agents. docs/scripts.md describes each field.
import { intervalOf } from "../../model/estimate.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Options } from "../../model/options.ts";
import type { MutantResult, RunResult, Test } from "../../model/result.ts";
import { passesGate, scoreOf } from "../../model/score.ts";
import type { Source } from "../../model/source.ts";
import { findingsOf } from "../findings/findings.ts";
import { testFilesIn } from "../findings/surroundings.ts";
import { gapsText } from "../parts/finding.ts";
import { lostKillsOf } from "../parts/lost-kills.ts";
import { printable } from "../parts/text.ts";
import { missData, missedThresholds } from "../parts/thresholds.ts";
import type { View } from "../parts/view.ts";

const VERSION = 1;
/** Hundreds of tests may reach a mutant. `mutest show` names them all. */
const TESTS_NAMED = 3;

/** Escapes what JSON allows but a terminal or a CI runner would obey. The line parses to the same data. */
export function jsonLine(type: "mutant" | "score" | "stopped", fields: object): string {
  const json = JSON.stringify({ type, version: VERSION, ...fields });
  return printable(json).replace(/(##(?:vso)?)\[/g, "$1\\u005b");
}

function testsOf(tests: Test[], view: View): Test[] {
  return tests.map(({ file, name }) => ({ file: file && view.fromCwd(file), name }));
}

/** Each line rests on one mutant alone, so that it can be printed as soon as that has its verdict. */
export function mutantLiner(
  root: string,
  sources: Source[],
  view: View,
): (mutant: Mutant & Partial<MutantResult>) => string {
  const sourceOf = new Map(sources.map((source) => [source.file, source]));
  let testFiles: string[] | undefined;
  return (mutant) => {
    const { checksum, file, location, mutator, start, end, replacement, status, reason, coveredBy } = mutant;
    const source = sourceOf.get(file)!;
    const mutants = status ? [{ ...mutant, status }] : [];
    const [finding] = findingsOf(
      { sources: [source], mutants },
      { testFiles: (testFiles ??= testFilesIn(root)) },
    );
    return jsonLine("mutant", {
      checksum,
      status,
      file: view.fromCwd(file),
      location,
      mutator,
      original: source.text.slice(start, end),
      replacement,
      gap: finding && gapsText(finding),
      reason,
      testFile: finding?.testFile && view.fromCwd(finding.testFile),
      lostKill: mutant.lostKill && {
        killedBy: mutant.lostKill.killedBy && testsOf([mutant.lostKill.killedBy], view)[0],
      },
      example: mutant.example && { ...mutant.example, testFile: view.fromCwd(mutant.example.testFile) },
      testCount: coveredBy?.length,
      tests: coveredBy && testsOf(coveredBy.slice(0, TESTS_NAMED), view),
    });
  };
}

export function scoreLine(
  result: RunResult,
  options: Pick<Options, "minScore" | "thresholds">,
  view: View,
): string {
  const score = scoreOf(result.mutants);
  const { value, detected, undetected, counts } = score;
  return jsonLine("score", {
    score: value ?? null,
    detected,
    undetected,
    counts,
    belowMinScore: !passesGate(score, options.minScore),
    missedThresholds: missedThresholds(result, options.thresholds).map(missData),
    errors: result.mutants
      .filter(({ status }) => status === "error")
      .map(({ checksum, file, reason }) => ({ checksum, file: view.fromCwd(file), reason })),
    problems: result.problems.map(({ file, message }) => ({ file: view.fromCwd(file), message })),
    flakyTests: testsOf(result.flakyTests, view),
    skippedTests: testsOf(result.skippedTests, view),
    verification: result.verification,
    lostKills: result.changed && lostKillsOf(result).map(({ checksum }) => checksum),
    partial: result.unfinished && { pending: result.unfinished.pending.length, interval: intervalOf(result) },
    tests: result.tests,
  });
}
