// Signs that a file is no part of a package's product. None is final: each names the evidence that outweighs it.
import { posix } from "node:path";
import { isRecord } from "../../project/manifest.ts";
import { memoize } from "../../util/collections.ts";
import type { Imports } from "./imports.ts";
import { declaresTests, isHelperFolder } from "./kinds.ts";
import type { PackageLayout } from "./package-layout.ts";
import { below, foldersOf, isWithin } from "./paths.ts";
import { routeTest } from "./routes.ts";

export interface Doubt {
  /** Ends the sentence "It is ...". */
  reason: string;
  /** The least that makes it a source after all: an import from an entry point, from any source, or from a test. */
  unlessImportedBy: "entry" | "source" | "test";
}

const sideFolder =
  /^(examples?|samples?|demos?|playgrounds?|bench|benchmarks?|perf|scripts?|docs?|fixtures?|e2e|tests?|vendor|public|static|te?mp)$/;
const sideWord =
  /(^|[-_.])(tests?|e2e|mocks?|fixtures?|bench|benchmarks?|perf|performance|examples?|demos?|playgrounds?)([-_.]|$)/i;
/** Deeper down, such a name is more often one of several adapters or commands. */
const shallowHelperFolder = /^(vitest|jest|bench|benchmarks?)$/;
const toolFolder = /^(tools|tooling|generators|templates)$/;
const toolName =
  /^((plop|knex|danger|jake)file|(jest|vitest|karma|webpack|rollup|eslint|babel)[-.].*)\.\w+$/i;
/** Hosts and frameworks start these with no mention in package.json. */
const startName = /^(index|mod|main|app|server|cli|worker|handler|middleware|proxy|instrumentation)\b/i;

const testLibrary =
  /^(vitest|@jest\/globals|node:test|bun:test|mocha|chai|ava|sinon|supertest|nock|msw|@mswjs\/[^/]+|@testing-library\/[^/]+|@playwright\/test|@vue\/test-utils)(?=\/|$)/;
/** Only at the start of a line, as the example in a comment is not. */
const topImport =
  /^(?:import|(?:import(?! type)|\})[^"'\n]*from|(?:const|let|var|\})[^"'\n]*require\() ?["']([^"'\n]+)/gm;

export function isSideFolder(name: string): boolean {
  return sideFolder.test(name);
}

/** `files` are those of the package in `dir`. */
export function doubtTest(
  dir: string,
  files: string[],
  layout: PackageLayout,
  { textOf }: Imports,
): (file: string) => Doubt | undefined {
  const isRoute = routeTest(layout.manifest);
  const { dependencies, peerDependencies } = layout.manifest.fields;
  const isNeededToRun = (name: string): boolean =>
    [dependencies, peerDependencies].some((names) => isRecord(names) && name in names);
  const testLibraryIn = (file: string): string | undefined =>
    Array.from(textOf(file).matchAll(topImport), ([, name = ""]) => testLibrary.exec(name)?.[0]).find(
      (name) => name !== undefined && !isNeededToRun(name),
    );
  const servesTests = memoize((folder: string) =>
    files.some((file) => isWithin(folder, file) && testLibraryIn(file)),
  );

  function asTestCode(file: string): Doubt | undefined {
    const folders = foldersOf(below(dir, file));
    const depth = folders.findIndex(
      (name, index) => isHelperFolder(name) || (index <= 1 && shallowHelperFolder.test(name)),
    );
    if (depth >= 0) {
      const folder = posix.join(dir, ...folders.slice(0, depth + 1));
      // An application may import its own mock server, for development.
      const unlessImportedBy = servesTests(folder) ? "entry" : "source";
      return { reason: `in ${folder}, which looks like a folder for tests`, unlessImportedBy };
    }
    if (textOf(file).includes("import.meta.vitest")) return undefined;
    const library = testLibraryIn(file);
    if (library) return { reason: `test code, as it imports ${library}`, unlessImportedBy: "source" };
    return declaresTests(textOf(file)) ? { reason: "test code", unlessImportedBy: "source" } : undefined;
  }

  return (file) => {
    const path = below(dir, file);
    if (isRoute(path)) return undefined;
    const [top = ""] = foldersOf(path);
    if (isSideFolder(top)) return { reason: `in the side folder ${top}`, unlessImportedBy: "entry" };
    return asTestCode(file) ?? byPlace(path, layout);
  };
}

function byPlace(path: string, { sourceFolder, publishes, isDescribed }: PackageLayout): Doubt | undefined {
  const [top = ""] = path.split("/");
  if (top === sourceFolder || publishes(path)) return undefined;
  if (sideWord.test(top))
    return { reason: "named like a benchmark, an example or a test's helper", unlessImportedBy: "source" };
  if (toolName.test(path) || (sourceFolder && toolFolder.test(top)))
    return { reason: "named like a tool's file", unlessImportedBy: "test" };
  if (top === path && startName.test(path)) return undefined;
  if (isDescribed) return { reason: "not published, and nothing imports it", unlessImportedBy: "test" };
  return sourceFolder && top === path
    ? { reason: `outside ${sourceFolder}, and nothing imports it`, unlessImportedBy: "test" }
    : undefined;
}
