// The mutants outside the change whose kill the change may have lost.

import { type Past, pastIn, type PastKill } from "../cache/past.ts";
import { openStore } from "../cache/store.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Test } from "../model/result.ts";
import { isDetected, isUndetected } from "../model/score.ts";
import { type Collection, collectMutants } from "../mutants/collect/collect.ts";
import { affectedTests, isMockOrSetting } from "../mutants/lost/affected.ts";
import { namedByWeakerTests } from "../mutants/lost/named.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import { readImports } from "../mutants/targets/imports.ts";
import { foldersOf, isWithin } from "../mutants/targets/paths.ts";
import { readJsonReport } from "../report/files/json-read.ts";
import { memoizeWeakly } from "../util/collections.ts";
import { silentLog } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import { plural } from "../util/text.ts";
import type { Plan, PlannedSince } from "./plan.ts";

export interface Suspects extends Pick<Collection, "sources" | "mutants"> {
  /** By checksum, those that the base is known to have detected. The others must be tested there first. */
  killed: Map<string, { killedBy?: Test }>;
  /** The test files that have killed them, or that may be weaker. Undefined when that may be any. */
  tests: string[] | undefined;
  /** As in `RunResult`. */
  scope: string;
}

interface Known {
  /** The kills that the change may concern. */
  kills: (Pick<PastKill, "checksum" | "file" | "killedBy"> & { isOfBase: boolean })[];
  has(checksum: string): boolean;
}

function fromReport(path: string, isAffected: (test: string) => boolean): Known {
  const { mutants } = readJsonReport(path, "Give --base a file that --json wrote.");
  const all = new Set(
    mutants.flatMap((each) => (isDetected(each) || isUndetected(each) ? each.checksum : [])),
  );
  const kills = mutants.filter(isDetected).filter(({ file, killedBy, coveredBy = [] }) => {
    const tests = killedBy ? [killedBy] : coveredBy;
    return tests.length === 0 || isAffected(file) || tests.some((test) => isAffected(test.file));
  });
  return { kills: kills.map((each) => ({ ...each, isOfBase: true })), has: (checksum) => all.has(checksum) };
}

function fromCache(past: Past, { base, changes }: PlannedSince): Known {
  const changed = new Set(
    changes.flatMap(({ path }) => [
      path,
      ...foldersOf(path).map((_, at, all) => all.slice(0, at + 1).join("/")),
      ".",
    ]),
  );
  const affectsAll = changes.some(({ path }) => isMockOrSetting(path));
  const isAffected = memoizeWeakly((inputs: string[]) =>
    inputs.some((each) => changed.has(each) || changes.some(({ path }) => isWithin(path, each))),
  );
  const all = past.kills().filter(({ checksum }) => past.wasDetected(checksum, base));
  const kills = all.filter(
    ({ inputs }) => changes.length > 0 && (affectsAll || !inputs || isAffected(inputs)),
  );
  // A kill on another commit may have had other tests, which then say nothing of the base's.
  const ofBase = new Set(all.flatMap(({ checksum, commit }) => (commit === base ? checksum : [])));
  return {
    kills: kills.map((each) => ({ ...each, isOfBase: each.commit === base })),
    has: (checksum) => ofBase.has(checksum) || past.wasDetected(checksum, base) === false,
  };
}

export function findSuspects({ project, since }: Plan & { since: PlannedSince }, options: Options): Suspects {
  const files = projectFiles(project.root);
  const imports = readImports(project, files, ({ dir }) => entriesOfMember(dir, files));
  const changed = since.changes.map(({ path }) => path);
  const known = [
    ...(options.base ? [fromReport(options.base, affectedTests(project, changed, imports, files))] : []),
    ...(options.cache && !options.exec ? [fromCache(pastIn(openStore(project.root, silentLog)), since)] : []),
  ];
  const kills = new Map(
    known
      .flatMap((each, at) =>
        each.kills.filter(({ checksum }) => !known.slice(0, at).some(({ has }) => has(checksum))),
      )
      .map((each) => [each.checksum, each]),
  );
  const named = namedByWeakerTests(project, since.changes, imports, files);

  const wanted = new Set([...named.sources, ...Array.from(kills.values(), ({ file }) => file)]);
  const all = collectMutants(
    project.root,
    since.targets.filter(({ file }) => wanted.has(file)),
    options,
    silentLog,
  );
  const outside = all.mutants.filter(
    ({ checksum }) => !since.touched.has(checksum) && since.isInShard(checksum),
  );
  const isUnknown = ({ file, checksum }: Mutant): boolean =>
    named.sources.has(file) && !kills.has(checksum) && !known.some(({ has }) => has(checksum));
  const unknown = outside.filter(isUnknown);
  const mutants = outside.filter((mutant) => kills.has(mutant.checksum) || isUnknown(mutant));
  const inUse = new Set(mutants.map(({ file }) => file));
  const killers = mutants.flatMap(({ checksum }) => kills.get(checksum)?.killedBy?.file ?? []);
  const weaker = mutants.every(({ checksum }) => kills.get(checksum)?.isOfBase) ? [] : named.tests;
  return {
    mutants,
    tests: weaker && [...new Set([...killers, ...weaker])].sort(),
    sources: all.sources.filter(({ file }) => inUse.has(file)),
    killed: new Map(
      [...kills].flatMap(([checksum, { killedBy, isOfBase }]) =>
        isOfBase ? [[checksum, { killedBy }]] : [],
      ),
    ),
    scope: scopeSentence(mutants.length - unknown.length, new Set(unknown.map(({ file }) => file)).size),
  };
}

/** An import of a workspace's package stands for its index. */
const entriesOfMember = (dir: string, files: string[]): string[] =>
  files.filter((file) => isWithin(dir, file) && /^(src\/)?index\.\w+$/.test(pathFrom(dir, file)));

function scopeSentence(kills: number, files: number): string {
  const parts = [
    kills > 0 && `the ${plural(kills, "known kill")} whose inputs changed`,
    files > 0 &&
      `the ${plural(files, "source")} that edited or deleted tests name, since the base's results for ${files > 1 ? "those" : "that"} are not known`,
  ].filter(Boolean);
  return parts.length > 0 ? `Checked for lost kills: ${parts.join(", and ")}.` : "";
}
