import { extname } from "node:path";
import type {
  FileResult,
  MutantResult as ReportedMutant,
  MutantStatus,
} from "mutation-testing-report-schema/api";
import { intervalOf } from "../../model/estimate.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { MutantResult, RunResult, Status, Test, Unfinished } from "../../model/result.ts";
import type { Encoding } from "../../model/source.ts";
import { createTestIndex } from "../../model/test-index.ts";
import { groupBy } from "../../util/collections.ts";
import { mutestVersion } from "../../util/version.ts";
import { exampleText } from "../parts/finding.ts";
import { lostKillsOf } from "../parts/lost-kills.ts";

export const JSON_STATUS: Record<Status, MutantStatus> = {
  killed: "Killed",
  timeout: "Timeout",
  survived: "Survived",
  "no-coverage": "NoCoverage",
  skipped: "CompileError",
  ignored: "Ignored",
  error: "RuntimeError",
};

export const REPORT_VERSION = 1;

/** What the public schema has no field for. It stands under `config.mutest`, which the schema leaves free. */
interface ReportExtras extends Pick<
  RunResult,
  | "shard"
  | "problems"
  | "packages"
  | "flakyTests"
  | "skippedTests"
  | "verification"
  | "changed"
  | "lostKillScope"
  | "tests"
  | "audit"
> {
  version: typeof REPORT_VERSION;
  /** Of the sources that are not plain UTF-8. */
  encodings: Record<string, Encoding>;
  lostKills?: { checksum: string; killedBy?: Test }[];
  partial?: Pick<Unfinished, "sample"> & { pending: number; interval?: { low: number; high: number } };
}

const LANGUAGES: Record<string, string> = {
  ".js": "javascript",
  ".jsx": "javascript",
  ".mjs": "javascript",
  ".cjs": "javascript",
  ".html": "html",
  ".vue": "html",
  ".svelte": "html",
};

/** The report in pieces, a mutant to a line: the whole may be longer than a string can be. */
export function* jsonReport(result: RunResult): Generator<string> {
  const head = {
    schemaVersion: "2",
    framework: { name: "mutest", version: mutestVersion() },
    thresholds: { high: 80, low: 60 },
    config: { mutest: extrasOf(result) },
  };
  yield `${JSON.stringify(head).slice(0, -1)},\n"files":{`;

  const index = createTestIndex();
  const ids: string[] = [];
  const idOf = (test: Test): string => {
    const number = index.numberOf(test);
    return (ids[number] ??= number.toString(36));
  };
  const mutantsOf = groupBy([...result.mutants, ...(result.unfinished?.pending ?? [])], ({ file }) => file);
  const sources = result.sources.filter(({ file }) => mutantsOf.has(file));
  for (const [place, { file, text }] of sources.entries()) {
    const language = LANGUAGES[extname(file).toLowerCase()] ?? "typescript";
    const fields = JSON.stringify({ language, source: text } satisfies Omit<FileResult, "mutants">);
    yield `${place > 0 ? "," : ""}\n${JSON.stringify(file)}:${fields.slice(0, -1)},"mutants":[`;
    for (const [count, mutant] of mutantsOf.get(file)!.entries()) {
      yield `${count > 0 ? "," : ""}\n${JSON.stringify(reportedMutant(mutant, idOf))}`;
    }
    yield "\n]}";
  }

  const testFiles = Array.from(
    groupBy(index.tests, ({ file }) => file),
    ([file, tests]) => [file, { tests: tests.map((test) => ({ id: idOf(test), name: test.name })) }],
  );
  yield testFiles.length > 0 ? `},\n"testFiles":${JSON.stringify(Object.fromEntries(testFiles))}}\n` : "}}\n";
}

function extrasOf(result: RunResult): ReportExtras {
  const { shard, problems, packages, flakyTests, skippedTests, verification, changed, sources } = result;
  const encodings = Object.fromEntries(
    sources.filter(({ encoding }) => encoding !== "utf8").map(({ file, encoding }) => [file, encoding]),
  );
  return {
    version: REPORT_VERSION,
    shard,
    problems,
    packages,
    flakyTests,
    skippedTests,
    encodings,
    verification,
    changed,
    lostKills: changed && lostKillsOf(result).map(({ checksum, lostKill }) => ({ checksum, ...lostKill })),
    lostKillScope: result.lostKillScope,
    partial: result.unfinished && {
      pending: result.unfinished.pending.length,
      sample: result.unfinished.sample,
      interval: intervalOf(result),
    },
    tests: result.tests,
    audit: result.audit,
  };
}

function reportedMutant(
  mutant: Mutant & Partial<MutantResult>,
  idOf: (test: Test) => string,
): ReportedMutant {
  return {
    id: mutant.checksum,
    mutatorName: mutant.mutator,
    location: mutant.location,
    replacement: mutant.replacement,
    status: mutant.status ? JSON_STATUS[mutant.status] : "Pending",
    statusReason: mutant.reason,
    description: mutant.example && `${exampleText(mutant.example)}\n\n${mutant.example.test}`,
    killedBy: mutant.killers?.map(idOf) ?? (mutant.killedBy && [idOf(mutant.killedBy)]),
    coveredBy: mutant.coveredBy?.map(idOf),
  };
}
