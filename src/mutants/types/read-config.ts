import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { API } from "typescript/sync";
import { compilerPath } from "./configs.ts";
import { replacementsFor } from "./dropped-options.ts";

export interface Config {
  path: string;
  /** The files that it lists or includes, without those that they import. */
  rootFiles: Set<string>;
  /** Paths of tsconfigs. */
  references: string[];
  emitsDeclarations: boolean;
  /** Options to add, so that the project is checked as its own TypeScript would check it. */
  defaults: { strict?: boolean; types?: string[]; noUncheckedSideEffectImports?: boolean };
  /** Options that stand in for those that TypeScript 7 has dropped. */
  replacements: Record<string, unknown>;
}

export function readConfig(api: API, path: string): Config {
  const { fileNames, options, projectReferences = [] } = api.parseConfigFile(path);
  return {
    path,
    rootFiles: new Set(fileNames),
    references: projectReferences.map((reference) =>
      reference.path.endsWith(".json") ? reference.path : compilerPath(reference.path, "tsconfig.json"),
    ),
    emitsDeclarations: Boolean(options.declaration || options.composite),
    // TypeScript 6 turned two checks on, and stopped loading every @types package.
    defaults: usesTypeScriptBefore6(path)
      ? {
          strict: options.strict ?? false,
          types: options.types ?? ["*"],
          noUncheckedSideEffectImports: options.noUncheckedSideEffectImports ?? false,
        }
      : {},
    replacements: replacementsFor(options),
  };
}

function usesTypeScriptBefore6(config: string): boolean {
  try {
    const manifest = createRequire(config).resolve("typescript/package.json");
    return Number.parseInt(JSON.parse(readFileSync(manifest, "utf8")).version) < 6;
  } catch {
    return false;
  }
}
