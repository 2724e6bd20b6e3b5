import { join } from "node:path";
import { remove } from "../../util/files.ts";
import { takeStored } from "./store.ts";
import { type Dependency, type LinkedTree, linkTree } from "./tree.ts";

export interface LinkJob {
  dependencies: Dependency[];
  /** As in `Layout`. */
  top: string;
  copied: string[];
  /** The copy's top folder, and a path beside it that is free to use. */
  dir: string;
  spare: string;
  store: string;
  /** Whether this job also clears out what other projects have left in the store. */
  prunes: boolean;
}

export function linkOne({ top, copied, dir }: LinkJob, { path, source }: Dependency): LinkedTree {
  return linkTree(source, join(dir, path), join(top, path), copied);
}

/** By path. */
export function linkAll(job: LinkJob): Map<string, LinkedTree> {
  const stored = takeStored(job.store, job.spare);
  const trees = new Map<string, LinkedTree>();
  for (const dependency of job.dependencies) {
    const { path, source } = dependency;
    trees.set(path, stored(path, source, join(job.dir, path)) ?? linkOne(job, dependency));
  }
  remove(job.spare);
  return trees;
}
