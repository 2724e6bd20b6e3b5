import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { isDiskFull } from "../../util/errors.ts";
import { diskFullError, isReachable, remove, writing } from "../../util/files.ts";
import { builtPath } from "../../util/version.ts";
import { linkAll, type LinkJob, linkOne } from "./link-all.ts";
import { putStored } from "./store.ts";
import { type Dependency, type LinkedTree, stampOf } from "./tree.ts";

/** The installed packages of one copy. */
export interface LinkedDependencies {
  /** Whether a path from the copy's top is a package's folder. */
  has(path: string): boolean;
  /** Those in which a file has come, gone or been replaced. */
  changed(): Dependency[];
  /** As in `Sandbox`. */
  keep(): void;
  hasKept(): boolean;
  keptIsWhole(): boolean;
  forgetKept(): void;
  repair(): void;
  /** Hands them on to the next run. The copy has none afterwards. */
  store(): Promise<void>;
}

/** A thread takes longer to start than a few packages take to link. */
const PACKAGES_FOR_A_THREAD = 20;

async function inThread(job: LinkJob): Promise<[Map<string, LinkedTree>, Promise<unknown>]> {
  if (job.dependencies.length < PACKAGES_FOR_A_THREAD)
    return [writing(job.dir, () => linkAll(job)), Promise.resolve()];
  const thread = new Worker(builtPath("sandbox/dependencies/link-thread.js"), {
    workerData: job,
    execArgv: [],
  });
  const ended = new Promise((resolve) => thread.once("exit", resolve));
  try {
    const [trees] = (await once(thread, "message")) as [Map<string, LinkedTree>];
    return [trees, ended];
  } catch (error) {
    throw isDiskFull(error) ? diskFullError(job.dir) : error;
  }
}

export async function linkDependencies(job: LinkJob): Promise<LinkedDependencies> {
  const { dependencies, dir } = job;
  const [trees, threadEnded] = await inThread(job);
  /** By path: the stamps of packages that were changed on purpose. */
  const kept = new Map<string, string>();
  const stampNow = (path: string): string => stampOf(join(dir, path), trees.get(path)?.parts ?? []);

  const changed = (): Dependency[] =>
    dependencies.filter(({ path, source }) => {
      const tree = trees.get(path);
      return tree?.source !== source || stampNow(path) !== tree.copyStamp;
    });

  return {
    has: (path) => trees.has(path),
    changed,
    keep() {
      kept.clear();
      for (const { path } of changed()) kept.set(path, stampNow(path));
    },
    hasKept: () => kept.size > 0,
    keptIsWhole: () => [...kept].every(([path, stamp]) => stampNow(path) === stamp),
    forgetKept: () => kept.clear(),
    repair() {
      for (const dependency of changed().filter(({ path }) => !kept.has(path))) {
        remove(join(dir, dependency.path));
        trees.set(dependency.path, linkOne(job, dependency));
      }
    },
    async store() {
      await threadEnded;
      // A mutant may have put a link to the user's own folder in the place of a node_modules.
      const own = [...trees].filter(([path]) => isReachable(join(dir, path)));
      putStored(job.store, job.spare, dir, own);
    },
  };
}
