import { join } from "node:path";
import { remove } from "../../util/files.ts";
import { takeStored } from "./store.ts";
import {
  changedInCopy,
  changedInSource,
  type Dependency,
  type LinkedTree,
  linkTree,
  type TreeSite,
} from "./tree.ts";

export interface LinkJob extends Pick<TreeSite, "copied" | "shares"> {
  dependencies: Dependency[];
  /** As in `Layout`. */
  top: string;
  /** The copy's top folder, and a path beside it that is free to use. */
  dir: string;
  spare: string;
  store: string;
  /** Whether this job also clears out what other projects have left in the store. */
  prunes: boolean;
}

export function siteOf({ top, copied, dir, shares }: LinkJob, { path, source }: Dependency): TreeSite {
  return { source, to: join(dir, path), home: join(top, path), copied, shares };
}

/** Mends what has changed on either side. */
export function bringUpToDate(site: TreeSite, tree: LinkedTree): LinkedTree {
  const stale = new Set([...changedInSource(tree), ...changedInCopy(tree, site.to)]);
  return stale.size === 0 ? tree : linkTree(site, tree, [...stale].sort());
}

/** By path. */
export function linkAll(job: LinkJob): Map<string, LinkedTree> {
  const take = takeStored(job.store, job.spare);
  const trees = new Map<string, LinkedTree>();
  for (const dependency of job.dependencies) {
    const site = siteOf(job, dependency);
    const stored = take(dependency.path, site.source, site.to);
    trees.set(dependency.path, stored ? bringUpToDate(site, stored) : linkTree(site));
  }
  remove(job.spare);
  return trees;
}
