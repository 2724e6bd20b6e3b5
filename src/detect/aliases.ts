import { join } from "node:path";
import { isRecord } from "../project/manifest.ts";
import { compilerOptions } from "../project/tsconfig.ts";
import { configsOf } from "./configs.ts";
import { modulesOf } from "./entries.ts";
import type { Place } from "./place.ts";
import type { Tests } from "./tests.ts";

const standardConditions = /^(\..*|\d+|import|require|node|default|module|module-sync|browser|production)$/;

/**
 * Whether the runner is plainly set up to take a package's name to its sources. Configs are programs, which are
 * only read as text here; a set-up that this misses costs a needless build and nothing else.
 */
export function resolvesToSource(tests: Tests, target: Place): boolean {
  const scripts = tests.steps.map((step) => `${step.env.NODE_OPTIONS ?? ""} ${step.text}`);
  const settings = [configsOf(tests.place), ...scripts].join("\n");
  const { name } = target.manifest;
  if (hasSourceCondition(settings, target)) return true;
  return name !== undefined && (hasAlias(settings, name) || hasPaths(settings, name, tests.place));
}

function hasSourceCondition(settings: string, target: Place): boolean {
  const lists = settings.match(/(?:conditions|-C )(?:["']?\s*:\s*\[[^\]]*|[= ]?\S+)/gi) ?? [];
  const chosen = new Set(lists.flatMap((list) => list.split(/[\s"'=,[]+/)));
  return modulesOf(target).some(
    ({ output, conditions }) =>
      !output && conditions.some((key) => !standardConditions.test(key) && chosen.has(key)),
  );
}

function hasAlias(settings: string, name: string): boolean {
  const aliases = /\b(?:alias|moduleNameMapper)\b([^]*)/.exec(settings)?.[1] ?? "";
  const mappings = aliases.matchAll(
    /(?<=["'\s{^])([@\w./-]+)\$?["']?\s*(?::|,\s*replacement:)(?=.*?\b(src|dist)\b)/g,
  );
  return Array.from(mappings).some(([, key, folder]) => key === name && folder === "src");
}

function hasPaths(settings: string, name: string, place: Place): boolean {
  if (!/tsconfig-?paths|pathsToModuleNameMapper|(^|[ ="'])tsx($|[ "'/])/im.test(settings)) return false;
  const { paths } = compilerOptions(join(place.path, "tsconfig.json"));
  return Object.entries(isRecord(paths) ? paths : {}).some(
    ([key, to]) =>
      (key.endsWith("/*") ? name.startsWith(key.slice(0, -1)) : key === name) && /\bsrc\b/.test(String(to)),
  );
}
