// A package manager may install a copy of one of the project's own packages, where it would usually make a link.

import { join, resolve } from "node:path";
import type { Project } from "../model/project.ts";
import { isFile, realPathOf } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { installedPackage } from "./installed.ts";
import { readManifest } from "./manifest.ts";

export interface CopiedPackage {
  /** Real, absolute paths. */
  installed: string;
  source: string;
}

/** Those that the package in `dir` depends on. */
export function copiedPackagesOf({ root, packages }: Project, dir: string): CopiedPackage[] {
  return [...readManifest(dir).dependencies].flatMap(([name, range]) => {
    const [, protocol, rest = ""] = /^(file|workspace):(.*)/.exec(range) ?? [];
    const member = protocol === "workspace" && packages.find((each) => each.name === name);
    const source = member ? join(root, member.dir) : protocol && realPathOf(resolve(dir, rest));
    const isOwn = source && isWithin(root, source) && isFile(join(source, "package.json"));
    const installed = isOwn && installedPackage(dir, name);
    return installed && installed !== source ? { installed, source } : [];
  });
}

export const copiedPackages = (project: Project): CopiedPackage[] =>
  project.packages.flatMap(({ dir }) => copiedPackagesOf(project, join(project.root, dir)));
