import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Installed, installedFramework } from "../framework.ts";
import type { LinkSettings } from "./link.ts";

const url = (...parts: string[]): string => JSON.stringify(pathToFileURL(join(...parts)));
const own = (file: string): string => JSON.stringify(new URL(file, import.meta.url));

function importsOf({ dir, major, minor }: Installed): string[] {
  if (major > 4 || (major === 4 && minor > 0)) {
    return [
      `import { TestRunner } from ${url(dir, "dist/index.js")};`,
      `import { modulesOf } from ${own("module-runner.js")};`,
      "const { getCurrentSuite, getTestFn } = TestRunner;",
    ];
  }
  const core = url(installedFramework("@vitest/runner", dir).dir, "dist/index.js");
  return [
    `import { VitestTestRunner as TestRunner } from ${url(dir, "dist/runners.js")};`,
    `import { getCurrentSuite, getFn as getTestFn, startTests } from ${core};`,
    `import { modulesWith } from ${own(major === 4 ? "module-runner.js" : "vite-node.js")};`,
    "const modulesOf = modulesWith(startTests);",
  ];
}

/** Vitest leaves a file under node_modules to Node, so our code does not go through the project's plugins. */
export function runnerEntryIn(folder: string): string {
  return join(folder, "node_modules", "mutest-runner", "runner.mjs").replaceAll("\\", "/");
}

/** Writes the module that joins our runner to the project's Vitest. */
export function writeRunnerEntry(path: string, vitest: Installed, settings: LinkSettings): void {
  const lines = [
    `import { expect, vi } from ${url(vitest.dir, "dist/index.js")};`,
    `import { loopingRunner } from ${own("runner.js")};`,
    ...importsOf(vitest),
    "const loaded = { TestRunner, expect, vi, modulesOf, getCurrentSuite, getTestFn };",
    `export default loopingRunner(loaded, ${JSON.stringify(settings)});`,
  ];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, lines.join("\n"));
}
