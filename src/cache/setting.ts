// What every verdict depends on, whichever tests decided it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "../model/options.ts";
import type { Suite } from "../model/suite.ts";
import { isSetting, lockfiles } from "../project/settings.ts";
import { basesOf } from "../project/tsconfig.ts";
import { isFile } from "../util/disk.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";
import { mutestVersion } from "../util/version.ts";
import { digest, digestBytes } from "./digest.ts";
import type { Tree } from "./tree.ts";

/** Variables that Node and the frameworks act on by themselves. */
const variableName =
  /^(TZ|LANG|LC_(?!TERMINAL)\w+|NODE_(ENV|OPTIONS|PATH)|(VITE|TSX|TS_NODE|BABEL|MOCHA)_\w+)$/;

/** The nearest lockfile, which may lie above the project. Without one, npm's own record of what is installed. */
function installed(root: string): string[] {
  const recordsIn = (dir: string): string[] => {
    const locks = lockfiles.map((name) => join(dir, name)).filter(isFile);
    return locks.length > 0 ? locks : [join(dir, "node_modules", ".package-lock.json")].filter(isFile);
  };
  const nearest = foldersUp(root).find((dir) => recordsIn(dir).length > 0) ?? root;
  return recordsIn(nearest).map((path) => digestBytes(readFileSync(path)));
}

export function settingOf(root: string, tree: Tree): string {
  const named = tree.files.filter(isSetting);
  // A set's loop visits what is added on the way.
  const tsconfigs = new Set(named.filter((file) => /[jt]sconfig[^/]*\.json$/.test(file)));
  for (const file of tsconfigs) {
    for (const base of basesOf(join(root, file))) tsconfigs.add(pathFrom(root, base));
  }
  const configs = new Set([...named, ...tsconfigs]);
  const variables = Object.entries(process.env).filter(([name]) => variableName.test(name));
  return digest(
    [mutestVersion(), process.version, process.platform],
    variables.map(([name, value]) => `${name}=${value?.replaceAll(root, "")}`).sort(),
    installed(root),
    [...configs].map((file) => [file, tree.digestOf(file)]),
  );
}

/** Goes up when an engine is corrected in such a way that its earlier verdicts must be tested again. */
const ENGINE_REVISION = 3;

/** Names a way of running the tests. Verdicts of one are never given for another. */
export function scopeOf(
  root: string,
  suite: Suite,
  { options, firstTests }: { options: Options; firstTests?: string[] },
): string {
  const { engine = "warm", execTimeout, skipFailingTests, fullBaseline, realTime } = options;
  return digest(
    // A suite that was found by watching a script has the variables that `watchScratch` gave to that.
    JSON.stringify(suite, (key, value: unknown) => (key === "GIT_TRACE" ? undefined : value)).replaceAll(
      JSON.stringify(root).slice(1, -1),
      "",
    ),
    engine,
    ENGINE_REVISION,
    execTimeout,
    skipFailingTests,
    fullBaseline,
    realTime,
    firstTests,
    options.allowWrite.map((path) => pathFrom(root, path)),
  );
}
