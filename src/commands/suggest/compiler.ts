// One compiler for a test file and what it imports, under the nearest tsconfig.

import { join } from "node:path";
import { Project, type SourceFile } from "ts-morph";
import { configsAbove } from "../../mutants/types/configs.ts";
import { memoize } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import type { TestFile } from "./test-file.ts";

/** Gives the test file with this text, in a program that has all its imports. */
export type Compile = (tests: TestFile, text: string) => SourceFile;

export function createCompiler(root: string): Compile {
  const projectFor = memoize((config: string | undefined) => {
    const compilerOptions = {
      allowJs: true,
      noEmit: true,
      skipLibCheck: true,
      composite: false,
      rootDir: undefined,
      ...(!config && { strict: true, target: 99, module: 200 }),
    };
    return new Project({ tsConfigFilePath: config, skipAddingFilesFromTsConfig: true, compilerOptions });
  });
  return ({ source: { file } }, text) =>
    orElse(() => projectFor(configsAbove(root, file)[0]), undefined)?.createSourceFile(
      join(root, file),
      text,
      { overwrite: true },
    ) ?? projectFor(undefined).createSourceFile(join(root, file), text, { overwrite: true });
}
