import { join, posix } from "node:path";
import type { Project } from "../../model/project.ts";
import { packageOf } from "../../project/find.ts";
import { isRecord } from "../../project/manifest.ts";
import { readTsconfig } from "../../project/tsconfig.ts";
import { below, isWithin } from "./paths.ts";

const outputFolder = /^(dist(-.+)?|build|out|coverage|storybook-static)$/;
/** These hold sources in some packages and build output in others. */
const possibleOutputFolder = /^(lib|es|esm|cjs|umd)$/;

/** Tells build output from sources, for projects that do not git-ignore it. */
export function outputTest(project: Project, files: string[]): (file: string) => boolean {
  const all = new Set(files);
  const sourceExists = (stem: string, extensions: string[]): boolean =>
    extensions.some((each) => all.has(`${stem}.${each}`));
  const folders = new Set<string>();
  for (const file of files) {
    const { dir } = packageOf(project, file);
    const [top = "", ...rest] = below(dir, file).split("/");
    if (rest.length === 0) {
      const outDir = /^tsconfig.*\.json$/.test(top) && outDirOf(join(project.root, file));
      if (outDir) folders.add(posix.join(dir, outDir, "."));
      continue;
    }
    const stem = possibleOutputFolder.test(top) && /^(.*)\.[cm]?js$/.exec(rest.join("/"))?.[1];
    const built = stem && sourceExists(posix.join(dir, "src", stem), ["ts", "tsx", "mts", "js", "jsx"]);
    if (built || outputFolder.test(top)) folders.add(posix.join(dir, top));
  }
  // A compiler that writes beside the sources names a folder that is not output.
  const outputs = [...folders].filter(
    (folder) =>
      posix.basename(folder) !== "src" && !project.packages.some(({ dir }) => isWithin(folder, dir)),
  );
  return (file) => {
    if (outputs.some((folder) => isWithin(folder, file))) return true;
    const stem = /^(.*)\.[cm]?js$/.exec(file)?.[1];
    return (
      stem !== undefined &&
      (stem.endsWith(".min") || all.has(`${file}.map`) || sourceExists(stem, ["ts", "tsx", "mts", "cts"]))
    );
  };
}

function outDirOf(tsconfig: string): string | undefined {
  const { compilerOptions: own } = readTsconfig(tsconfig);
  return isRecord(own) && typeof own.outDir === "string" ? own.outDir : undefined;
}
