import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Installed, installedFramework } from "../framework.ts";
import type { LinkSettings } from "./link.ts";

const url = (...parts: string[]): string => JSON.stringify(pathToFileURL(join(...parts)));
const own = (file: string): string => JSON.stringify(new URL(file, import.meta.url));

function importsOf({ dir, major }: Installed): string[] {
  if (major > 3) {
    return [
      `import { TestRunner } from ${url(dir, "dist/index.js")};`,
      `import { modulesOf } from ${own("v4.js")};`,
      "const { getCurrentSuite, getTestFn } = TestRunner;",
    ];
  }
  const core = url(installedFramework("@vitest/runner", dir).dir, "dist/index.js");
  return [
    `import { VitestTestRunner as TestRunner } from ${url(dir, "dist/runners.js")};`,
    `import { getCurrentSuite, getFn as getTestFn, startTests } from ${core};`,
    `import { modulesWith } from ${own("v3.js")};`,
    "const modulesOf = modulesWith(startTests);",
  ];
}

/**
 * Writes the module that joins our runner to the project's Vitest, and returns its path. Vitest leaves a file under
 * node_modules to Node, so our code does not go through the project's plugins.
 */
export function writeRunnerEntry(folder: string, vitest: Installed, settings: LinkSettings): string {
  const path = join(folder, "node_modules", "mutest-runner", "runner.mjs");
  const lines = [
    `import { expect, vi } from ${url(vitest.dir, "dist/index.js")};`,
    `import { loopingRunner } from ${own("runner.js")};`,
    ...importsOf(vitest),
    "const loaded = { TestRunner, expect, vi, modulesOf, getCurrentSuite, getTestFn };",
    `export default loopingRunner(loaded, ${JSON.stringify(settings)});`,
  ];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, lines.join("\n"));
  return path.replaceAll("\\", "/");
}
