import { once } from "node:events";
import { join, sep } from "node:path";
import { Worker } from "node:worker_threads";
import type { Repairable } from "../../model/repairable.ts";
import { isInPackage } from "../../runners/host/specifiers.ts";
import { entriesOf, statOf } from "../../util/disk.ts";
import { isDiskFull } from "../../util/errors.ts";
import { diskFullError, isReachable, remove, writing } from "../../util/files.ts";
import { builtPath } from "../../util/version.ts";
import { bringUpToDate, linkAll, type LinkJob, siteOf } from "./link-all.ts";
import { putStored } from "./store.ts";
import { changedInCopy, type Dependency, type LinkedTree, linkTree, stampOf } from "./tree.ts";

/** The installed packages and the bulk of one copy. */
export interface LinkedDependencies extends Repairable {
  /** Whether a path from the copy's top is one of them. */
  has(path: string): boolean;
  /** Those in which a file has come, gone or been replaced. */
  changed(): Dependency[];
  /** The files that have been made or changed in them, from the copy's top. */
  writtenFiles(): string[];
  /** Makes a tree like the one that the copy began with, in another place. */
  linkAt(dependency: Dependency, to: string): void;
  bulkEntries: number;
  /** Takes in what the user has changed in the bulk. */
  refresh(): void;
  /** Hands the packages on to the next run. The copy has none afterwards. */
  store(): Promise<void>;
}

/** A thread takes longer to start than a few packages take to link. */
const PACKAGES_FOR_A_THREAD = 20;

async function inThread(
  job: LinkJob,
  signal: AbortSignal,
): Promise<[Map<string, LinkedTree>, Promise<unknown>]> {
  const { dependencies, shares } = job;
  const isQuick =
    dependencies.length < PACKAGES_FOR_A_THREAD && dependencies.every(({ isBulk }) => shares && !isBulk);
  if (isQuick) return [writing(job.dir, () => linkAll(job)), Promise.resolve()];
  const thread = new Worker(builtPath("sandbox/dependencies/link-thread.js"), {
    workerData: job,
    execArgv: [],
  });
  const ended = new Promise((resolve) => thread.once("exit", resolve));
  try {
    const [trees] = (await once(thread, "message", { signal })) as [Map<string, LinkedTree>];
    return [trees, ended];
  } catch (error) {
    await thread.terminate();
    signal.throwIfAborted();
    throw isDiskFull(error) ? diskFullError(job.dir) : error;
  }
}

/** What follows `to` in the path of each file that is not the source's. */
function writtenIn(tree: LinkedTree, to: string, stale: string[]): string[] {
  function filesAt(part: string): string[] {
    const stats = statOf(to + part);
    if (stats?.isFile()) return stats.ino === statOf(tree.source + part)?.ino ? [] : [part];
    const inside = stats?.isDirectory() ? entriesOf(to + part).map(({ name }) => part + sep + name) : [];
    return inside.filter((each) => !tree.parts.has(each)).flatMap(filesAt);
  }
  return stale.flatMap(filesAt);
}

/** `sparedPackages` is as in `Confinement`. */
export async function linkDependencies(
  job: LinkJob,
  signal: AbortSignal,
  sparedPackages?: () => boolean,
): Promise<LinkedDependencies> {
  const { dependencies, dir } = job;
  const [trees, threadEnded] = await inThread(job, signal);
  const bulk = dependencies.filter(({ isBulk }) => isBulk);
  const bulkEntries = bulk.reduce((sum, { path }) => sum + (trees.get(path)?.entries ?? 0), 0);
  /** By path: the stamps of packages that were changed on purpose. */
  const kept = new Map<string, string>();
  const stampNow = (path: string): string =>
    Array.from(trees.get(path)?.parts.keys() ?? [], (part) => stampOf(join(dir, path) + part)).join();

  /** Undefined once it has been given another source. */
  function treeOf({ path, source }: Dependency): LinkedTree | undefined {
    const tree = trees.get(path);
    return tree?.source === source ? tree : undefined;
  }

  function staleParts(dependency: Dependency): string[] {
    const [tree, to] = [treeOf(dependency), join(dir, dependency.path)];
    if (!tree) return [""];
    // Without a write inside, it can only have been moved along with a folder above.
    const isSound =
      isInPackage(`/${dependency.path}`) && sparedPackages?.() && stampOf(to) === tree.parts.get("")?.[1];
    return isSound ? [] : changedInCopy(tree, to);
  }

  const changed = (): Dependency[] => dependencies.filter((each) => staleParts(each).length > 0);

  return {
    has: (path) => trees.has(path),
    changed,
    writtenFiles: () =>
      dependencies.flatMap((each) => {
        const tree = treeOf(each);
        return tree
          ? writtenIn(tree, join(dir, each.path), staleParts(each)).map((part) => each.path + part)
          : [];
      }),
    linkAt: (dependency, to) => void linkTree({ ...siteOf(job, dependency), to }),
    bulkEntries,
    refresh() {
      for (const each of bulk) {
        const tree = treeOf(each);
        if (tree) bringUpToDate(siteOf(job, each), tree);
      }
    },
    keep() {
      kept.clear();
      for (const { path } of changed()) kept.set(path, stampNow(path));
    },
    hasKept: () => kept.size > 0,
    keptIsWhole: () => [...kept].every(([path, stamp]) => stampNow(path) === stamp),
    forgetKept: () => kept.clear(),
    repair() {
      for (const dependency of dependencies.filter(({ path }) => !kept.has(path))) {
        const [tree, stale] = [treeOf(dependency), staleParts(dependency).sort()];
        if (!tree) remove(join(dir, dependency.path));
        if (stale.length > 0) trees.set(dependency.path, linkTree(siteOf(job, dependency), tree, stale));
      }
    },
    async store() {
      await threadEnded;
      // The user's own files stay out of the cache folder, which may outlive them or be uploaded.
      for (const { path } of bulk) trees.delete(path);
      // A mutant may have put a link to the user's own folder in the place of a node_modules.
      const own = [...trees].filter(([path]) => isReachable(join(dir, path)));
      putStored(job.store, job.spare, dir, own);
    },
  };
}
