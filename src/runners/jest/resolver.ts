import { isAbsolute } from "node:path";
import { orElse } from "../../util/disk.ts";
import { importsOutsideMocks } from "../host/parse-imports.ts";
import type { Resolver } from "../host/related.ts";
import { mayAddImports } from "./plugins.ts";
import type { TestFile } from "./types.ts";

/** Which of these a test file gets depends on its environment and on how it is compiled. */
const conditionSets = ["require", "import"].flatMap((kind) =>
  ["node", "browser"].map((platform) => [kind, "default", platform]),
);

export function jestResolver(
  { config, resolver }: TestFile["context"],
  compile: (path: string) => Promise<string>,
): Resolver {
  return {
    setupFiles: [
      ...config.setupFiles,
      ...config.setupFilesAfterEnv,
      ...config.snapshotSerializers,
      ...config.transform.map(([, path]) => path),
      config.testEnvironment,
    ],
    async resolve(specifier, importer) {
      const sets = specifier.startsWith(".") ? conditionSets.slice(0, 1) : conditionSets;
      const paths = sets
        .map((conditions) => orElse(() => resolver.resolveModule(importer, specifier, { conditions }), ""))
        .filter(isAbsolute);
      return paths.length > 0 ? [...new Set(paths)] : undefined;
    },
    async compiledImports(path) {
      return mayAddImports(config, path) ? importsOutsideMocks(await compile(path), "js") : [];
    },
  };
}
