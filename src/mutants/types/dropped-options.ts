// Says in the options of TypeScript 7 what a tsconfig says in those that it has dropped.
import { posix } from "node:path";
import type { API, Diagnostic } from "typescript/sync";

type ParsedOptions = ReturnType<API["parseConfigFile"]>["options"];

/** The compiler still reads these, though its types no longer have them. */
interface DroppedOptions {
  baseUrl?: string;
  downlevelIteration?: boolean;
  esModuleInterop?: boolean;
  allowSyntheticDefaultImports?: boolean;
  alwaysStrict?: boolean;
}

const ES5: number = 1;
const NODE10: number = 2;
const ES5_LIBRARIES = ["es5", "dom", "webworker.importscripts", "scripthost"];
const UNKNOWN_OPTION = new Set([5023, 5025]);
const EMIT_OPTIONS = /^[^']*'(importsNotUsedAsValues|preserveValueImports|noImplicitUseStrict)'/;

/** Options to lay over a tsconfig. A `null` takes back what it inherits. */
export function replacementsFor(options: ParsedOptions & DroppedOptions): Record<string, unknown> {
  const { baseUrl, paths = {}, target, lib, moduleResolution } = options;
  const replacements: Record<string, unknown> = {};
  if (baseUrl !== undefined) {
    const resolved = Object.entries({ "*": ["*"], ...paths }).map(([pattern, places]) => [
      pattern,
      places.map((place) => (/^(\w:)?\//.test(place) ? place : posix.join(baseUrl, place))),
    ]);
    Object.assign(replacements, { baseUrl: null, paths: Object.fromEntries(resolved) });
  }
  if (moduleResolution === NODE10) {
    Object.assign(replacements, {
      moduleResolution: "bundler",
      resolvePackageJsonExports: false,
      resolvePackageJsonImports: false,
    });
  }
  if (target === ES5) Object.assign(replacements, { target: "es2015" }, !lib && { lib: ES5_LIBRARIES });
  if (options.downlevelIteration !== undefined) replacements.downlevelIteration = null;
  for (const name of ["esModuleInterop", "allowSyntheticDefaultImports", "alwaysStrict"] as const) {
    if (options[name] === false) replacements[name] = true;
  }
  return replacements;
}

/** Whether a complaint is about a dropped option that only shaped the emitted code. */
export function isAboutEmit({ code, text }: Diagnostic): boolean {
  return UNKNOWN_OPTION.has(code) && EMIT_OPTIONS.test(text);
}
