import { posix } from "node:path";

/** A folder may import only those after it. */
export const layers = [
  "src/cli",
  "src/api",
  "src/server",
  "src/commands",
  "src/session",
  "src/run",
  "src/config",
  "src/report",
  "src/judge",
  "src/executors",
  "src/cache",
  "src/instrument",
  "src/suites",
  "src/mutants",
  "mutators",
  "src/sandbox",
  "src/runners",
  "src/runtime",
  "src/project",
  "src/model",
  "src/util",
];

const entryPoint = "src/index.ts";

interface Import {
  from: string;
  to: string;
}

const layerOf = (file: string): number => layers.findIndex((layer) => file.startsWith(`${layer}/`));

function importsIn(from: string, text: string): Import[] {
  const imports = text.matchAll(/\b(?:from |import |import\(\s*)"(\.\.?\/[^"]+)"|^import [^"]*"mutest"/gm);
  return Array.from(imports, ([, path]) => ({
    from,
    to: path === undefined ? entryPoint : posix.join(posix.dirname(from), path),
  }));
}

/** Takes the text of each source by its path from the repository's root. Imports of types count too. */
export function layoutFaults(sources: Map<string, string>): string[] {
  const files = [...sources].filter(([file]) => file !== entryPoint);
  const imports = files.flatMap(([file, text]) => importsIn(file, text));
  const foldersOf = ({ from, to }: Import): string => `${posix.dirname(from)} ${posix.dirname(to)}`;
  const betweenFolders = new Set(imports.map(foldersOf));
  const isMutual = ({ from, to }: Import): boolean =>
    posix.dirname(from) !== posix.dirname(to) && betweenFolders.has(foldersOf({ from: to, to: from }));

  return [
    ...files.filter(([file]) => layerOf(file) < 0).map(([file]) => `${file} is in none of the layers.`),
    ...imports
      .filter(({ from, to }) => layerOf(to) < layerOf(from))
      .map(({ from, to }) => `${from} imports ${to}, which is in a higher layer.`),
    ...imports
      .filter((each) => layerOf(each.from) === layerOf(each.to) && isMutual(each))
      .map(({ from, to }) => `${from} imports ${to}, and their folders import each other.`),
  ];
}
