// Finds the test files that can reach a target, by following their imports with the runner's own resolver.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, posix, resolve } from "node:path";
import type { RelatedRequest, Unrelated } from "../../runtime/core/protocol.ts";
import { probeGlobal } from "../../runtime/probes/names.ts";
import { projectPath } from "../../runtime/trace/io.ts";
import { addTo, groupBy } from "../../util/collections.ts";
import { scanModule } from "./import-scan.ts";
import { isInPackage } from "./specifiers.ts";

/** How one project of a runner finds modules. Paths are absolute. */
export interface Resolver {
  /** What it loads for each of its test files, such as set-up files. */
  setupFiles: string[];
  /** The files that a specifier may stand for. Undefined when it cannot tell. */
  resolve(specifier: string, importer: string): Promise<string[] | undefined>;
  /** The specifiers in a file once it is compiled, where plug-ins may add some. Undefined when it cannot tell. */
  compiledImports?(path: string): Promise<string[] | undefined>;
}

export interface UnitEntry {
  id: string;
  path: string;
  resolver: Resolver;
}

const isData =
  /\.(?:json5?|s?[ac]ss|less|svg|png|jpe?g|gif|webp|avif|ico|woff2?|txt|md|html|ya?ml|csv|snap)$/i;

interface Search extends RelatedRequest {
  root: string;
  ownFiles: RegExp;
}

/** Whether a path or glob in `file` may stand for a target or its folder, from that file or from some package's root. */
export function mayName(targets: string[], path: string, file: string): boolean {
  const start = path.replace(/[^/]*[*{$].*|\.\w+$/, "");
  return [posix.join(posix.dirname(file), start), posix.normalize(start)]
    .map((each) => each.replace(/\/$/, ""))
    .some(
      (each) =>
        each === "." || targets.some((target) => `/${target.replace(/\.\w+$/, "")}/`.includes(`/${each}/`)),
    );
}

interface Graph {
  imports: Map<string, string[]>;
  /** The files that may lead to a target. */
  leading: Set<string>;
}

/** It ends where a package begins. */
async function graphFrom(
  search: Search,
  resolver: Resolver,
  always: string[],
  tests: string[],
): Promise<Graph> {
  const { root } = search;
  const targets = new Set(search.targets);
  const outputs = new Set(search.outputs);
  const isOutput = (file: string): boolean =>
    outputs.has(file) || (file !== "." && isOutput(posix.dirname(file)));
  const resolved = new Map<string, Promise<string[] | undefined>>();

  function find(specifier: string, importer: string): Promise<string[] | undefined> {
    const key = `${dirname(importer)}\0${specifier}`;
    const found = resolved.get(key) ?? resolver.resolve(specifier, importer).catch(() => undefined);
    resolved.set(key, found);
    return found;
  }

  /** A mock that every test file has loads its imports in the place of the module that it stands in for. */
  const ofMocks: [mocked: string, imported: string][] = [];

  /** Undefined if one is not the project's, since the graph does not show who asks for that. */
  async function mockedFiles(specifiers: string[], importer: string): Promise<string[] | undefined> {
    const paths = await Promise.all(specifiers.map((each) => find(each, importer)));
    const areOwn = paths.every(
      (own) =>
        own?.length &&
        own.every((each) => projectPath(root, each) !== undefined && !always.includes(resolve(each))),
    );
    return areOwn ? paths.flatMap((own) => own!.map((each) => resolve(each))) : undefined;
  }

  /** The files that it imports, or undefined when it may lead anywhere. */
  async function importsOf(path: string): Promise<string[] | undefined> {
    const file = projectPath(root, path);
    if (file === undefined) return isInPackage(path) ? [] : undefined;
    if (targets.has(file) || isOutput(file)) return undefined;
    if (isData.test(file)) return [];
    const text = readFileSync(path, "utf8");
    // A text with probes in it is a build of a target. One with null bytes is in an encoding that the scan cannot read.
    if (text.includes(probeGlobal) || text.includes("\0")) return undefined;
    const scan = scanModule(file, text);
    if (!scan || scan.paths.some((string) => mayName(search.targets, string, file))) return undefined;
    const added = resolver.compiledImports ? await resolver.compiledImports(path) : [];
    if (!added) return undefined;
    const found: string[] = [];
    for (const specifier of [...scan.imports, ...added]) {
      const paths = (await find(specifier, path)) ?? (isBuiltin(specifier) ? [] : undefined);
      if (!paths) return undefined;
      const mocks =
        always.includes(path) && !added.includes(specifier) ? scan.inMocks?.get(specifier) : undefined;
      const mocked = mocks && (await mockedFiles(mocks, path));
      for (const each of paths.map((own) => resolve(own))) {
        if (mocked) ofMocks.push(...mocked.map((own): [string, string] => [own, each]));
        else found.push(each);
      }
    }
    return found;
  }

  const importers = new Map<string, string[]>();
  const leading = new Set<string>();
  const all = new Map<string, string[]>();
  // A set's loop visits what is added on the way.
  const seen = new Set([...always, ...tests]);
  for (const path of seen) {
    const own = await importsOf(path).catch(() => undefined);
    const imports = own && [...own, ...ofMocks.flatMap(([mocked, each]) => (mocked === path ? each : []))];
    if (imports) all.set(path, imports);
    else leading.add(path);
    for (const each of imports ?? []) {
      addTo(importers, each, path);
      seen.add(each);
    }
  }
  for (const path of leading) for (const importer of importers.get(path) ?? []) leading.add(importer);
  return { imports: all, leading };
}

function dependenciesOf({ imports }: Graph, starts: string[]): string[] {
  const seen = new Set(starts);
  for (const path of seen) for (const each of imports.get(path) ?? []) seen.add(each);
  return [...seen].filter(isInPackage);
}

export async function unrelatedUnits(search: Search, entries: UnitEntry[]): Promise<Unrelated> {
  const asked = new Set(search.units);
  const byResolver = groupBy(
    entries.filter(({ id }) => asked.has(id)),
    ({ resolver }) => resolver,
  );
  const unrelated: Unrelated["units"] = [];
  for (const [resolver, units] of byResolver) {
    const always = [...resolver.setupFiles, ...search.implicit.map((file) => join(search.root, file))]
      .map((path) => resolve(path))
      .filter((path) => !isInPackage(path));
    const graph = await graphFrom(
      search,
      resolver,
      always,
      units.map(({ path }) => resolve(path)),
    );
    for (const [id, own] of groupBy(units, (unit) => unit.id)) {
      const starts = [...always, ...own.map(({ path }) => resolve(path))];
      if (!starts.some((path) => graph.leading.has(path)))
        unrelated.push({ id, dependencies: dependenciesOf(graph, starts) });
    }
  }
  return { units: unrelated, frameworkFiles: search.ownFiles.source };
}
