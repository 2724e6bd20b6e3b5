// Mutants and verdicts in the protocol's shapes.
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Mutant } from "../model/mutant.ts";
import type { MutantResult, Test } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { JSON_STATUS } from "../report/files/json.ts";
import { describeEdit } from "../report/parts/describe.ts";
import { printableLine, testTitle } from "../report/parts/text.ts";
import { textsOf } from "../report/parts/view.ts";
import type { Session } from "../session/session.ts";
import { groupBy } from "../util/collections.ts";
import { pathFrom } from "../util/paths.ts";

export interface Files {
  files: Record<string, { mutants: object[] }>;
}

/** `listed` are files that get an entry even without mutants, by which a client drops the ones that it had. */
export function filesOf(
  { root, options }: Session,
  sources: Source[],
  mutants: (Mutant | MutantResult)[],
  listed: string[] = [],
): Files {
  const textOf = textsOf(sources);
  const fromCwd = (file: string): string => pathFrom(options.cwd, join(root, file));
  // The editor prints these to a terminal as they are.
  const titleOf = (test: Test): string => printableLine(testTitle(test, fromCwd));

  function shapeOf(mutant: Mutant | MutantResult): object {
    const { checksum: id, location, mutator: mutatorName, replacement } = mutant;
    const found = {
      id,
      location,
      mutatorName,
      replacement,
      description: describeEdit(textOf(mutant.file), mutant),
    };
    if (!("status" in mutant)) return found;
    const { status, reason, killedBy, coveredBy } = mutant;
    return {
      ...found,
      // The editor extension shows a `RuntimeError` as passed.
      status: status === "error" ? "Pending" : JSON_STATUS[status],
      statusReason: reason && stripVTControlCharacters(reason),
      killedBy: killedBy && [titleOf(killedBy)],
      coveredBy: coveredBy?.map(titleOf),
    };
  }

  const byFile = groupBy(mutants, ({ file }) => file);
  const names = [...new Set([...listed, ...byFile.keys()])];
  return {
    files: Object.fromEntries(
      names.map((file) => [fromCwd(file), { mutants: byFile.get(file)?.map(shapeOf) ?? [] }]),
    ),
  };
}
