import type { Location, Log, Notification, Result } from "sarif";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import { memoize } from "../../util/collections.ts";
import { mutestVersion } from "../../util/version.ts";
import { briefly, caveatsOf } from "../parts/caveats.ts";
import { describeEdit, missLines } from "../parts/describe.ts";
import { repositoryPaths } from "../parts/repository.ts";
import { printable } from "../parts/text.ts";
import { textsOf } from "../parts/view.ts";
import { JSON_STATUS } from "./json.ts";
import { lineHashes } from "./line-hashes.ts";
import { maxNotes, withinLimits } from "./sarif-limits.ts";

const HELP =
  "The code was changed here and no test failed. Add a test that fails with the change, " +
  "or blacklist the checksum if the change cannot be observed.";

/** A result for each undetected mutant, as far as GitHub takes them. `warn` hears of the rest. */
export function* sarifReport(result: RunResult, warn: (message: string) => void): Generator<string> {
  const pathOf = repositoryPaths(result.root);
  const sources = new Map(result.sources.map((source) => [source.file, source]));
  const hashesOf = memoize((file: string) => (sources.has(file) ? lineHashes(sources.get(file)!) : []));
  const undetected = result.mutants.filter(isUndetected);
  let omission: string | undefined;
  const text = withinLimits(undetected, (kept) => {
    omission =
      kept.length < undetected.length
        ? `The SARIF report leaves out ${undetected.length - kept.length} of ${undetected.length} undetected mutants, ` +
          "to keep within GitHub's limits. The JSON and HTML reports have them all."
        : undefined;
    return `${JSON.stringify(sarifLog(result, kept, { pathOf, hashesOf }, omission), undefined, 1)}\n`;
  });
  if (omission) warn(omission);
  yield text;
}

function sarifLog(
  result: RunResult,
  undetected: MutantResult[],
  { pathOf, hashesOf }: { pathOf(file: string): string; hashesOf(file: string): string[] },
  omission: string | undefined,
): Log {
  const textOf = textsOf(result.sources);
  const errors = result.mutants.filter(({ status }) => status === "error");
  const mutators = [...new Set(undetected.map(({ mutator }) => mutator))].sort();

  const locationOf = ({ file, location: { start, end } }: MutantResult): Location => ({
    physicalLocation: {
      artifactLocation: { uri: uriOf(pathOf(file)), uriBaseId: "%SRCROOT%" },
      region: { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column },
    },
  });
  const results = undetected.map((mutant): Result => ({
    ruleId: mutant.mutator,
    ruleIndex: mutators.indexOf(mutant.mutator),
    level: "warning",
    message: plainMessage([`${describeEdit(textOf(mutant.file), mutant)}.`, ...missLines(mutant, pathOf)]),
    locations: [locationOf(mutant)],
    fingerprints: { "mutestChecksum/v1": mutant.checksum },
    // The one fingerprint that GitHub reads.
    partialFingerprints: {
      primaryLocationLineHash: hashesOf(mutant.file)[mutant.location.start.line - 1] ?? mutant.checksum,
    },
    properties: { status: JSON_STATUS[mutant.status], replacement: mutant.replacement },
  }));
  const omissions = [
    omission,
    errors.length > maxNotes && `Only the first ${maxNotes} mutants without a verdict are listed.`,
  ].flatMap((heading) => (heading ? { heading, items: [] } : []));
  const notifications = [
    ...[...omissions, ...caveatsOf(result, pathOf)].map(({ heading, items }): Notification => ({
      level: "warning",
      message: plainMessage([heading, ...firstOf(items)]),
    })),
    ...errors.slice(0, maxNotes).map((mutant): Notification => ({
      level: "error",
      message: plainMessage([`Mutant ${mutant.checksum} got no verdict.`, briefly(mutant.reason)]),
      locations: [locationOf(mutant)],
    })),
  ];
  const rules = mutators.map((id) => ({
    id,
    shortDescription: plainMessage([`Undetected mutant: ${id}`]),
    fullDescription: { text: HELP },
    help: { text: HELP },
  }));
  const executionSuccessful = errors.length === 0 && result.problems.length === 0;
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "mutest", version: mutestVersion(), rules } },
        columnKind: "utf16CodeUnits",
        invocations: [{ executionSuccessful, toolExecutionNotifications: notifications }],
        results,
      },
    ],
  };
}

function firstOf(items: string[]): string[] {
  return items.length > maxNotes
    ? [...items.slice(0, maxNotes), `and ${items.length - maxNotes} more`]
    : items;
}

function uriOf(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

/** In a SARIF message, braces make placeholders and brackets make links. */
function plainMessage(lines: string[]): { text: string } {
  return {
    text: printable(lines.join("\n"))
      .replace(/[{}]/g, "$&$&")
      .replace(/[\\[\]]/g, "\\$&"),
  };
}
