import { readFileSync, statSync } from "node:fs";
import * as v from "valibot";
import type { Mutant, Position } from "../../model/mutant.ts";
import type { MutantResult, RunResult, Status, Test } from "../../model/result.ts";
import { decodeText } from "../../model/source.ts";
import { lineStarts } from "../../mutants/positions.ts";
import { codeOf, messageOf, usageError } from "../../util/errors.ts";
import { harmlessLine } from "../parts/text.ts";
import { JSON_STATUS, REPORT_VERSION } from "./json.ts";

const STATUS_OF = new Map(Object.entries(JSON_STATUS).map(([ours, theirs]) => [theirs, ours as Status]));

/** Node holds no longer text. */
const MAX_MEGABYTES = 512;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(1));
const amount = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const checksum = v.pipe(v.string(), v.regex(/^[0-9a-f]{32}$/, "Expected a checksum"));
const status = v.picklist([...STATUS_OF.values()]);
const position = v.object({ line: count, column: count });
const oneTest = v.object({ file: v.string(), name: v.string() });
const tests = v.array(oneTest);
// There can be millions of these, and each is checked when it is looked up.
const testIds = v.optional(v.custom<string[]>(Array.isArray, "Expected a list of test ids"));

const header = v.object({ config: v.object({ mutest: v.object({ version: v.number() }) }) });
const mutant = v.object({
  id: checksum,
  mutatorName: v.string(),
  location: v.object({ start: position, end: position }),
  replacement: v.string(),
  status: v.picklist([...STATUS_OF.keys(), "Pending"]),
  statusReason: v.optional(v.string()),
  killedBy: testIds,
  coveredBy: testIds,
});
const extras = v.object({
  shard: v.optional(
    v.pipe(
      v.object({ index: count, total: count, plan: v.string() }),
      v.check(({ index, total }) => index <= total, "The index is above the total"),
    ),
  ),
  problems: v.array(v.object({ file: v.string(), message: v.string() })),
  packages: v.array(v.object({ name: v.optional(v.string()), dir: v.string() })),
  flakyTests: tests,
  skippedTests: tests,
  encodings: v.record(v.string(), v.picklist(["utf8-bom", "utf16le", "utf16be", "latin1"])),
  // Older reports have none of these, and older readers pass over them.
  verification: v.optional(
    v.object({
      checked: amount,
      unchecked: amount,
      differences: v.array(v.object({ checksum, before: status, onSwap: status })),
    }),
  ),
  changed: v.optional(v.array(checksum)),
  lostKills: v.optional(v.array(v.object({ checksum, killedBy: v.optional(oneTest) }))),
  lostKillScope: v.optional(v.string()),
  partial: v.optional(v.object({ sample: v.object({ detected: amount, undetected: amount }) })),
  tests: v.optional(v.array(v.string())),
});
const report = v.object({
  config: v.object({ mutest: extras }),
  files: v.record(v.string(), v.object({ source: v.string(), mutants: v.array(mutant) })),
  testFiles: v.optional(
    v.record(v.string(), v.object({ tests: v.array(v.object({ id: v.string(), name: v.string() })) })),
    {},
  ),
});

/** The result that a JSON report of mutest's was written from, less its root. */
export function readJsonReport(
  path: string,
  advice = "Give the files that --json wrote, one for each shard.",
): Omit<RunResult, "root"> {
  try {
    if (statSync(path).size > MAX_MEGABYTES * 2 ** 20)
      throw new Error(`it is over the limit of ${MAX_MEGABYTES} MB`);
    return resultOf(parseReport(readFileSync(path)));
  } catch (error) {
    const known = { ENOENT: "there is no such file", EISDIR: "it is a folder" }[codeOf(error) ?? ""];
    const cause = harmlessLine(`${path}: ${known ?? messageOf(error)}`);
    throw usageError(`Cannot read the report ${cause}. ${advice}`);
  }
}

function parseReport(bytes: Buffer): v.InferOutput<typeof report> {
  const { text, encoding } = decodeText(bytes);
  if (encoding === "latin1") throw new Error("it is not UTF-8 or UTF-16");
  const data: unknown = JSON.parse(text);
  if (!v.is(header, data)) throw new Error("mutest did not write it");
  const { version } = data.config.mutest;
  if (version !== REPORT_VERSION) {
    throw new Error(`its format is version ${version}, and this mutest reads version ${REPORT_VERSION}`);
  }
  const { success, output, issues } = v.safeParse(report, data, { abortEarly: true });
  if (success) return output;
  throw new Error(`it is damaged at ${v.getDotPath(issues[0])} (${issues[0].message})`);
}

function resultOf({ config, files, testFiles }: v.InferOutput<typeof report>): Omit<RunResult, "root"> {
  const { encodings, lostKills = [], partial, ...facts } = config.mutest;
  const lost = new Map(lostKills.map(({ checksum: id, killedBy }) => [id, { killedBy }]));
  const testsById = new Map<string, Test>();
  for (const [file, { tests }] of Object.entries(testFiles)) {
    for (const { id, name } of tests) testsById.set(id, { file, name });
  }
  const testOf = (id: string): Test => {
    const test = testsById.get(id);
    if (!test) throw new Error(`it is damaged: no test has the id ${id}`);
    return test;
  };
  const sources = Object.entries(files).map(([file, { source }]) => ({
    file,
    text: source,
    encoding: encodings[file] ?? ("utf8" as const),
  }));
  const all = Object.entries(files).flatMap(([file, { source, mutants }]) => {
    const offsetOf = offsetsIn(file, source);
    return mutants.map((each): Mutant & Partial<MutantResult> => ({
      checksum: each.id,
      file,
      mutator: each.mutatorName,
      start: offsetOf(each.location.start),
      end: offsetOf(each.location.end),
      location: each.location,
      replacement: each.replacement,
      status: STATUS_OF.get(each.status),
      ...(lost.has(each.id) && { lostKill: lost.get(each.id) }),
      reason: each.statusReason,
      killedBy: each.killedBy?.map(testOf)[0],
      coveredBy: each.coveredBy?.map(testOf),
    }));
  });
  const mutants = all.filter((each): each is MutantResult => each.status !== undefined);
  const pending = all.filter((each) => each.status === undefined);
  return {
    ...facts,
    sources,
    mutants,
    ...(partial && pending.length > 0 && { unfinished: { ...partial, pending } }),
  };
}

function offsetsIn(file: string, text: string): (position: Position) => number {
  const starts = lineStarts(text);
  return ({ line, column }) => {
    const offset = (starts[line - 1] ?? Infinity) + column - 1;
    if (offset > text.length) throw new Error(`it is damaged: ${file} has no ${line}:${column}`);
    return offset;
  };
}
