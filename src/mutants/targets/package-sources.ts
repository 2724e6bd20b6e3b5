// The sources of a package, for a run that names no files.
import { posix } from "node:path";
import type { Package } from "../../model/project.ts";
import { packageOf } from "../../project/find.ts";
import { addTo } from "../../util/collections.ts";
import { type Doubt, doubtTest, isSideFolder } from "./doubts.ts";
import { type Imports, readImports } from "./imports.ts";
import { isTestSupport, reasonToLeaveOut } from "./kinds.ts";
import { layoutOf } from "./package-layout.ts";
import { below, foldersOf, isHidden, isSourceName, isWithin } from "./paths.ts";
import type { Tree } from "./tree.ts";

export interface PackageSources {
  sources: string[];
  /** Each other file of code, with the end of the sentence "It is ...". */
  leftOut: Map<string, string>;
}

/** Code of others stays out even when the product imports it. */
const foreignFolder = /^(vendor|public|static)$/;

/** For the root of a workspace, the sources of all its members. */
export function packageSources(tree: Tree, { dir }: Package): PackageSources {
  // An import by a package's name leads to its entry points, which count in any case.
  const imports = readImports(tree.project, tree.files, () => []);
  const whyNever = neverTest(tree, dir, imports);
  const code = tree.files.filter((file) => isWithin(dir, file) && isSourceName(file));
  const leftOut = new Map<string, string>();
  const byOwner = new Map<string, string[]>();
  for (const file of code) {
    const reason = whyNever(file);
    if (reason) leftOut.set(file, reason);
    else addTo(byOwner, packageOf(tree.project, file).dir, file);
  }
  const tests = [...leftOut.keys()].filter((file) => isTestSupport(tree.project, file));
  for (const [owner, files] of byOwner) {
    const ownTests = tests.filter((file) => isWithin(owner, file));
    for (const [file, { reason }] of standingDoubts(tree, owner, files, ownTests, imports))
      leftOut.set(file, reason);
  }
  const sources = new Set(code.filter((file) => !leftOut.has(file)));
  const isSource = (file: string): boolean =>
    [file, ...tree.ownersOf(file)].some((each) => sources.has(each));
  return { sources: tree.files.filter(isSource), leftOut };
}

/** What an exclusion by a package's name takes in besides its sources: all but its side folders. */
export function isInMainFolders({ project }: Tree, { dir }: Package, file: string): boolean {
  const tops = [dir, packageOf(project, file).dir];
  return isWithin(dir, file) && !tops.some((top) => isSideFolder(topFolder(top, file)));
}

/** Gives the reasons that no import outweighs. */
function neverTest(tree: Tree, dir: string, imports: Imports): (file: string) => string | undefined {
  const { project, files } = tree;
  const strangers = files
    .filter((file) => posix.basename(file) === "package.json")
    // A package.json without a name only sets the module type of a folder.
    .filter((file) => /"name"\s*:/.test(imports.textOf(file)))
    .map(posix.dirname)
    .filter((folder) => !project.packages.some((member) => member.dir === folder));
  return (file) => {
    const owner = packageOf(project, file).dir;
    // Starting at the file's own folder leaves an inner folder named test to be weighed as a doubt.
    const kind = reasonToLeaveOut(project, file, posix.dirname(file));
    if (kind) return kind;
    if (isHidden(below(dir, file).replace("/.well-known/", "/"))) return "hidden";
    if (tree.isOutput(file)) return "build output";
    const stranger = strangers.find((folder) => isWithin(folder, file) && !isWithin(folder, owner));
    if (stranger) return `in ${stranger}, a package that is no member of the workspace`;
    const top = topFolder(dir, file);
    if (owner !== dir && isSideFolder(top)) return `in the side folder ${top}`;
    const ownTop = topFolder(owner, file);
    return foreignFolder.test(ownTop) ? `in the side folder ${ownTop}` : undefined;
  };
}

/** The doubts about the files of one package that no entry point or import outweighs. */
function standingDoubts(
  { project }: Tree,
  dir: string,
  files: string[],
  tests: string[],
  imports: Imports,
): Map<string, Doubt> {
  const layout = layoutOf(project, dir, files, imports);
  const doubtAbout = doubtTest(dir, files, layout, imports);
  const doubts = new Map<string, Doubt>();
  for (const file of files) {
    const doubt = doubtAbout(file);
    if (doubt) doubts.set(file, doubt);
  }
  if (doubts.size === 0) return doubts;

  const own = new Set(files);
  const needs = (file: string): Doubt["unlessImportedBy"] | undefined => doubts.get(file)?.unlessImportedBy;
  const isPlaceOnly = (file: string): boolean => needs(file) === "test";
  for (const file of imports.closureOf(layout.entries, (each) => own.has(each))) doubts.delete(file);
  const used = layout.started.filter(isPlaceOnly);
  if ([...doubts.keys()].some(isPlaceOnly))
    used.push(...tests.flatMap(imports.importedBy).filter(isPlaceOnly));
  const sources = [...files.filter((file) => !doubts.has(file)), ...used];
  for (const file of imports.closureOf(sources, (each) => own.has(each) && needs(each) !== "entry"))
    doubts.delete(file);
  return doubts;
}

function topFolder(dir: string, file: string): string {
  return foldersOf(below(dir, file))[0] ?? "";
}
