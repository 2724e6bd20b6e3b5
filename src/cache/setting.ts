// What every verdict depends on, whichever tests decided it.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { readText } from "../mutants/source.ts";
import type { Options } from "../options.ts";
import type { Suite } from "../runners/suite.ts";
import { mutestVersion } from "../version.ts";
import { digest, digestBytes } from "./digest.ts";
import type { Tree } from "./tree.ts";

const lockfiles = [
  "package-lock.json",
  "npm-shrinkwrap.json",
  "pnpm-lock.yaml",
  "yarn.lock",
  "bun.lock",
  "bun.lockb",
];

/** Tools read these without loading them as modules, some in native code where no hook sees it. */
const configName =
  /(^|\/)(package\.json|[jt]sconfig[^/]*\.json|(?!mutest\.)[^/]+\.(config|workspace)\.[^/]+|\.env[^/]*|\.[^/]+rc(\.[^/]+)?|[^/]+\.patch)$/;

/** Variables that Node and the frameworks act on by themselves. */
const variableName = /^(TZ|LANG|LC_\w+|NODE_(ENV|OPTIONS|PATH)|(VITE|TSX|TS_NODE|BABEL|MOCHA)_\w+)$/;

function extendedConfigs(root: string, file: string, found: Set<string>): void {
  const parents = /"extends"\s*:\s*(\[[^\]]*\]|"[^"]*")/.exec(readText(join(root, file)))?.[1] ?? "";
  for (const [, name = ""] of parents.matchAll(/"(\.[^"]*)"/g)) {
    const parent = [name, `${name}.json`]
      .map((each) => posix.join(posix.dirname(file), each))
      .find((each) => each.endsWith(".json") && existsSync(join(root, each)));
    if (parent && !found.has(parent)) extendedConfigs(root, parent, found.add(parent));
  }
}

/** The nearest lockfile, which may lie above the project. Without one, npm's own record of what is installed. */
function installed(root: string): string[] {
  for (let dir = root; ; dir = dirname(dir)) {
    const locks = lockfiles.map((name) => join(dir, name)).filter(existsSync);
    const records =
      locks.length > 0 ? locks : [join(dir, "node_modules", ".package-lock.json")].filter(existsSync);
    if (records.length > 0 || dirname(dir) === dir)
      return records.map((path) => digestBytes(readFileSync(path)));
  }
}

export function settingOf(root: string, tree: Tree): string {
  const configs = new Set(
    tree.files.filter((file) => configName.test(file) || lockfiles.includes(posix.basename(file))),
  );
  for (const file of configs) {
    if (/[jt]sconfig[^/]*\.json$/.test(file) && existsSync(join(root, file)))
      extendedConfigs(root, file, configs);
  }
  const variables = Object.entries(process.env).filter(([name]) => variableName.test(name));
  return digest(
    [mutestVersion(), process.version, process.platform],
    variables.map(([name, value]) => `${name}=${value?.replaceAll(root, "")}`).sort(),
    installed(root),
    [...configs].map((file) => [file, tree.digestOf(file)]),
  );
}

/** Names a way of running the tests. Verdicts of one are never given for another. */
export function scopeOf(root: string, suite: Suite, options: Options): string {
  const { engine = "warm", execTimeout, skipFailingTests } = options;
  return digest(
    JSON.stringify(suite).replaceAll(JSON.stringify(root).slice(1, -1), ""),
    engine,
    execTimeout,
    skipFailingTests,
  );
}
