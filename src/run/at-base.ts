// Tests some mutants as the project was at the merge base, on today's packages.

import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult } from "../model/result.ts";
import { collectMutants } from "../mutants/collect/collect.ts";
import { readBlobs } from "../mutants/targets/changes.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import { entriesAt, submoduleMode } from "../mutants/targets/unwatched.ts";
import { findProject } from "../project/find.ts";
import { openScratch } from "../sandbox/run/scratch.ts";
import { unlessAborted } from "../util/abort.ts";
import { isFile, isFolder, statOf } from "../util/disk.ts";
import { remove } from "../util/files.ts";
import { silentLog } from "../util/log.ts";
import { foldersUp } from "../util/paths.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan, PlannedSince } from "./plan.ts";
import { testMutants } from "./test-mutants.ts";

/** Turns a copy of the working tree into one of the base. */
function rewind(copy: string, root: string, { base, changes }: PlannedSince): void {
  const changed = new Set(changes.map(({ path }) => path));
  const entries = entriesAt(root, base).filter(
    ({ path, mode }) => changed.has(path) && mode !== submoduleMode,
  );
  const contents = readBlobs(
    root,
    entries.map(({ object }) => object),
  );
  // A folder on the way may be a link that leads out of the copy.
  const isOwn = (path: string): boolean =>
    foldersUp(dirname(join(copy, path))).every((dir) => !statOf(dir)?.isSymbolicLink());
  for (const path of changed) if (isOwn(path) && !isFolder(join(root, path))) remove(join(copy, path));
  for (const { path, mode, object } of entries) {
    const [target, bytes] = [join(copy, path), contents.get(object)];
    if (!bytes || !isOwn(path)) continue;
    remove(target);
    mkdirSync(dirname(target), { recursive: true });
    if (mode === "120000") symlinkSync(String(bytes), target);
    else writeFileSync(target, bytes, { mode: Number.parseInt(mode, 8) & 0o777 });
  }
}

/** Gives the verdicts there, of those that the base has. */
export async function testAtBase(
  { project, since, firstTests }: Plan & { since: PlannedSince },
  mutants: Mutant[],
  options: Options,
  hooks: Hooks,
): Promise<MutantResult[]> {
  const { log } = hooks;
  const files = new Set(mutants.map(({ file }) => file));
  const wanted = new Set(mutants.map(({ checksum }) => checksum));
  const plain = { ...options, inPlace: false };
  const scratch = await openScratch(project, plain, log, {
    sources: new Map([...files].map((file) => [file, file])),
    listed: projectFiles(project.root),
  });
  try {
    const { root } = await unlessAborted(hooks.signal ?? new AbortController().signal, scratch.sandbox(0));
    rewind(root, project.root, since);
    const cwd = join(root, relative(project.root, options.cwd));
    // A test that fails there has killed nothing, and these mutants are known to compile.
    const there: Options = {
      ...plain,
      cwd: isFolder(cwd) ? cwd : root,
      cache: false,
      typecheck: false,
      verify: false,
      skipFailingTests: options.engine !== "swap",
      blacklist: [],
    };
    const all = collectMutants(
      root,
      [...files].filter((file) => isFile(join(root, file))).map((file) => ({ file })),
      there,
      silentLog,
    );
    const plan = {
      ...all,
      project: findProject(there.cwd),
      ignored: [],
      firstTests,
      mutants: all.mutants.filter(({ checksum }) => wanted.has(checksum)),
    };
    if (plan.mutants.length === 0) return [];
    return (await testMutants(plan, there, hooks)).mutants;
  } finally {
    await scratch.close();
  }
}
