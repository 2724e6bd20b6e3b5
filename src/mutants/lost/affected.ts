// A report names the test that killed each mutant, but not what that test has loaded. Its imports must stand in for that.

import { join, posix } from "node:path";
import type { Project } from "../../model/project.ts";
import { isSetting } from "../../project/settings.ts";
import { memoize } from "../../util/collections.ts";
import { orElse, statOf } from "../../util/disk.ts";
import { type Imports, specifiersIn } from "../targets/imports.ts";
import { declaresTests } from "../targets/kinds.ts";
import { isSourceName } from "../targets/paths.ts";

/** Ways to get at a file that no import names. */
const UNSEEN_USE =
  /\b(?:import|require)\s*\(\s*(?!["'][^"']*["']\s*\))|import\.meta\.(?:glob|url|dirname)|\b(?:__dirname|process\.cwd|child_process|worker_threads|execa|zx|tinyexec|cross-spawn)\b|["'](?:node:)?fs(?:\/promises|-extra)?["']/;

/** Says whether the changes may concern a test file. */
export function affectedTests(
  project: Project,
  changed: string[],
  imports: Imports,
  files: string[],
): (test: string) => boolean {
  const changes = new Set(changed);
  // A set-up file is named in a config or a script, and not imported.
  const settings = files.filter((file) =>
    /(^|\/)(package\.json|\.mocharc[^/]*|(vite|vitest|jest|babel)[^/]*\.(config|workspace)\.[^/]+)$/.test(
      file,
    ),
  );
  const named = settings.flatMap((file) => {
    const text = file.endsWith("package.json") ? settingsIn(imports.textOf(file)) : imports.textOf(file);
    const paths = text.match(/[\w./-]*[./][\w./-]+/g) ?? [];
    return [file, ...paths.flatMap((path) => imports.fileAt(posix.join(posix.dirname(file), path)) ?? [])];
  });
  if (changed.some(isMockOrSetting) || [...imports.closureOf(named)].some((file) => changes.has(file)))
    return () => true;

  const isGone = (file: string): boolean => !statOf(join(project.root, file));
  const others = changed.filter((file) => !/\.(md|mdx)$/i.test(file) && !declaresTests(imports.textOf(file)));
  const usesUnseen = memoize((file: string) => {
    const text = isSourceName(file) ? imports.textOf(file) : "";
    return UNSEEN_USE.test(text) || specifiersIn(text).some((each) => !imports.resolve(file, each));
  });
  return memoize((test: string) => {
    const closure = [...imports.closureOf([test])];
    const isSnapshot = (file: string): boolean =>
      file.endsWith(".snap") && file.includes(posix.basename(test));
    return (
      isGone(test) ||
      closure.some((file) => changes.has(file)) ||
      changed.some(isSnapshot) ||
      (others.length > 0 && closure.some(usesUnseen))
    );
  });
}

function settingsIn(manifest: string): string {
  const { scripts = {}, jest, mocha } = orElse(() => JSON.parse(manifest), {});
  return JSON.stringify([Object.entries(scripts).filter(([name]) => name.includes("test")), jest, mocha]);
}

/** Tools find these by their names, so a new one is among no test's inputs yet. */
export const isMockOrSetting = (file: string): boolean => isSetting(file) || file.includes("__mocks__/");
