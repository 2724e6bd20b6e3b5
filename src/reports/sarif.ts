import type { Location, Log, Notification, Result } from "sarif";
import type { MutantResult, RunResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { mutestVersion } from "../util/version.ts";
import { briefly, caveatsOf } from "./caveats.ts";
import { describeEdit, missLines } from "./describe.ts";
import { JSON_STATUS } from "./json.ts";
import { repositoryPaths } from "./repository.ts";
import { printable } from "./text.ts";
import { textsOf } from "./view.ts";

const HELP =
  "The code was changed here and no test failed. Add a test that fails with the change, " +
  "or blacklist the checksum if the change cannot be observed.";

/** A result for each undetected mutant, and a rule for each of their mutators. */
export function* sarifReport(result: RunResult): Generator<string> {
  const pathOf = repositoryPaths(result.root);
  const textOf = textsOf(result.sources);
  const undetected = result.mutants.filter(isUndetected);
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
    partialFingerprints: { primaryLocationLineHash: mutant.checksum },
    properties: { status: JSON_STATUS[mutant.status], replacement: mutant.replacement },
  }));
  const notifications = [
    ...caveatsOf(result, pathOf).map(({ heading, items }): Notification => ({
      level: "warning",
      message: plainMessage([heading, ...items]),
    })),
    ...errors.map((mutant): Notification => ({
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
  const log: Log = {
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
  yield `${JSON.stringify(log, undefined, 1)}\n`;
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
