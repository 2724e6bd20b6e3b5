import type { RunResult, Unfinished, Verification } from "../model/result.ts";
import { scoreOf } from "../model/score.ts";
import { findProject } from "../project/find.ts";
import { readJsonReport } from "../report/files/json-read.ts";
import { inReportOrder } from "../report/parts/order.ts";
import { harmless } from "../report/parts/text.ts";
import { groupBy } from "../util/collections.ts";
import { usageError } from "../util/errors.ts";

type Part = Omit<RunResult, "root"> & { path: string };

const MISSING_NAMED = 20;

/** Joins the JSON reports of all the shards of one run. The report of a whole run, alone, is read as it is. */
export function mergeReports(files: string[]): RunResult {
  const parts = files.map((path): Part => ({ ...readJsonReport(path), path }));
  const [first] = parts;
  if (!first) throw usageError("There is nothing to merge. Give the JSON report of each shard.");
  const faults = parts.length > 1 || first.shard ? faultsIn(parts) : [];
  if (faults.length > 0) throw usageError(harmless(`Cannot merge these reports. ${faults.join("\n")}`));

  const union = <Item>(
    pick: (part: Part) => Item[],
    keyOf: (item: Item) => string = JSON.stringify,
  ): Item[] => Array.from(groupBy(parts.flatMap(pick), keyOf).values(), ([item]) => item);
  return inReportOrder({
    root: findProject(process.cwd()).root,
    sources: union(
      (part) => part.sources,
      ({ file }) => file,
    ),
    mutants: parts.flatMap((part) => part.mutants),
    problems: union((part) => part.problems),
    packages: first.packages,
    flakyTests: union((part) => part.flakyTests),
    skippedTests: union((part) => part.skippedTests),
    verification: joined(parts.flatMap((part) => part.verification ?? [])),
    changed: first.changed && parts.flatMap((part) => part.changed ?? []),
    lostKillScope: union((part) => (part.lostKillScope ? [part.lostKillScope] : [])).join(" ") || undefined,
    tests: first.tests,
    unfinished: leftOver(parts),
  });
}

/** The shards are alike, so the verdicts of a finished one speak for the others' pending mutants too. */
function leftOver(parts: Part[]): Unfinished | undefined {
  const pending = parts.flatMap(({ unfinished }) => unfinished?.pending ?? []);
  const samples = parts.map(({ unfinished, mutants }) => unfinished?.sample ?? scoreOf(mutants));
  const sum = (key: keyof Unfinished["sample"]): number =>
    samples.reduce((total, each) => total + each[key], 0);
  return pending.length > 0
    ? { pending, sample: { detected: sum("detected"), undetected: sum("undetected") } }
    : undefined;
}

function joined(verifications: Verification[]): Verification | undefined {
  if (verifications.length === 0) return undefined;
  return verifications.reduce((a, b) => ({
    checked: a.checked + b.checked,
    unchecked: a.unchecked + b.unchecked,
    differences: [...a.differences, ...b.differences],
  }));
}

function faultsIn(parts: Part[]): string[] {
  const wholes = parts.filter(({ shard }) => !shard);
  if (wholes.length > 0)
    return [`Not written with --shard: ${named(wholes)}. Give only the reports of shards.`];

  const runs = [...groupBy(parts, ({ shard }) => `${shard!.total} ${shard!.plan}`).values()];
  if (runs.length > 1) {
    return [
      "They come from runs with different sources, options or numbers of shards:",
      ...runs.map((run) => `  ${named(run)}`),
      "Run every shard on the same commit, with the same targets and options.",
    ];
  }

  const { total } = parts[0]!.shard!;
  const byIndex = groupBy(parts, ({ shard }) => String(shard!.index));
  const faults = [...byIndex.values()]
    .filter((same) => same.length > 1)
    .map((same) => `A shard is repeated: ${named(same)}. Give each shard once.`);
  const missing: string[] = [];
  for (let index = 1; index <= total && missing.length < MISSING_NAMED; index++) {
    if (!byIndex.has(String(index))) missing.push(`${index}/${total}`);
  }
  const unnamed = total - byIndex.size - missing.length;
  if (missing.length > 0) {
    const list = missing.join(", ") + (unnamed > 0 ? ` and ${unnamed} more` : "");
    faults.push(
      `${missing.length > 1 ? "Shards are" : "A shard is"} missing: ${list}. Give the report of every shard.`,
    );
  }
  return faults;
}

function named(parts: Part[]): string {
  return parts
    .map(({ path, shard }) => (shard ? `${path} (shard ${shard.index}/${shard.total})` : path))
    .join(", ");
}
