import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { RunnerName } from "../model/options.ts";
import { installedPackage } from "../project/installed.ts";
import { commandLine, wordsOf } from "../runners/command-line/words.ts";
import { runners } from "../runners/index.ts";
import { isFile } from "../util/disk.ts";
import type { Place } from "./place.ts";
import { importsOf, testFilesOf } from "./test-files.ts";

type Framework = Exclude<RunnerName, "command">;

const signs = Object.entries(runners).map(([runner, { package: own, module }]) => ({
  runner: runner as Framework,
  config: own?.config,
  module,
}));

function isConfigured(runner: Framework, place: Place): boolean {
  const config = signs.find((sign) => sign.runner === runner)?.config;
  return (
    config !== undefined &&
    (runner in place.manifest.fields || readdirSync(place.path).some((name) => config.test(name)))
  );
}

/** The runner of a package without a test script, by the strongest sign of one. */
export function inferRunner(place: Place): Framework | undefined {
  const configured = signs.find(({ runner }) => isConfigured(runner, place));
  // What a workspace's root installs is for its members, whose tests lie below it.
  if (configured || (place.dir === "." && place.project.packages.length > 1)) return configured?.runner;
  const tests = testFilesOf(place);
  if (place.dir !== "." && tests.length === 0) return undefined;
  const imported = new Set(tests.flatMap(({ text }) => importsOf(text)));
  const packaged = signs.filter(({ config }) => config !== undefined);
  const inOwnFolders = (name: string): boolean =>
    [place.path, place.project.root].some((dir) => isFile(join(dir, "node_modules", name, "package.json")));
  return (
    signs.find(({ module }) => imported.has(module)) ??
    packaged.find(({ runner }) => place.manifest.dependencies.has(runner)) ??
    packaged.find(({ runner }) => inOwnFolders(runner))
  )?.runner;
}

/** How a runner is started when no script says. Unaided, neither Mocha nor Node 20 finds or loads TypeScript tests. */
export function defaultCommand(runner: Framework, place: Place): string {
  const { command } = runners[runner];
  if (command) return `${command.program} test`;
  if (runner === "vitest" || runner === "jest" || isConfigured(runner, place)) return runner;
  const files = testFilesOf(place)
    .filter(({ text }) =>
      runner === "node" ? importsOf(text).includes("node:test") : /\b(describe|it)\(/.test(text),
    )
    .map(({ file }) => file);
  const typed = files.some((file) => /\.[cm]?tsx?$/.test(file));
  const loader = typed && installedPackage(place.path, "tsx") ? ["--import=tsx"] : [];
  return commandLine(
    wordsOf(runner, ...loader, ...(runner === "node" ? ["--test"] : []), ...(typed ? files : [])),
  );
}
