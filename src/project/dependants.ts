import { join } from "node:path";
import type { Package, Project } from "../model/project.ts";
import { copiedPackages } from "./copied-packages.ts";
import { installedPackage } from "./installed.ts";
import { readManifest } from "./manifest.ts";

/** Gives all that depend on a package, directly or not, each after those that it depends on. */
export function findDependants(project: Project): (target: Package) => Package[] {
  let dependencies: Map<Package, Package[]> | undefined;
  return (target) => {
    const graph = (dependencies ??= dependencyGraph(project));
    const seen = new Set<Package>();
    const order: Package[] = [];
    const visit = (current: Package): void => {
      if (seen.has(current)) return;
      seen.add(current);
      for (const other of project.packages.toReversed())
        if (graph.get(other)?.includes(current)) visit(other);
      order.unshift(current);
    };
    visit(target);
    return order.slice(1);
  };
}

function dependencyGraph(project: Project): Map<Package, Package[]> {
  const { root, packages } = project;
  if (packages.length === 1) return new Map();
  const byFolder = new Map(packages.map((member) => [join(root, member.dir), member]));
  const sourceOf = new Map(copiedPackages(project).map(({ installed, source }) => [installed, source]));
  const byName = new Map(packages.map((member) => [member.name, member]));
  return new Map(
    [...byFolder].map(([folder, member]) => [
      member,
      [...readManifest(folder).dependencies.keys()].flatMap((name) => {
        // What is installed decides: a member's name may mean a published version, and another name a member.
        const installed = installedPackage(folder, name);
        return (installed ? byFolder.get(sourceOf.get(installed) ?? installed) : byName.get(name)) ?? [];
      }),
    ]),
  );
}
