import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Installed, installedFramework } from "../host/framework.ts";

const url = (...parts: string[]): string => JSON.stringify(pathToFileURL(join(...parts)));

function importsOf({ dir, major, minor }: Installed): string[] {
  if (major > 4 || (major === 4 && minor > 0))
    return [`import { TestRunner } from ${url(dir, "dist/index.js")};`, "const { getTestFn } = TestRunner;"];
  return [
    `import { VitestTestRunner as TestRunner } from ${url(dir, "dist/runners.js")};`,
    `import { getFn as getTestFn } from ${url(installedFramework("@vitest/runner", dir).dir, "dist/index.js")};`,
  ];
}

/** Writes the module that joins our runner to the project's Vitest, and gives its path. */
export function writeRunnerEntry(folder: string, vitest: Installed): string {
  // Vitest keeps a file under node_modules from the project's plugins.
  const path = join(folder, "node_modules", "mutest-runner", "runner.mjs").replaceAll("\\", "/");
  const runner = JSON.stringify(fileURLToPath(new URL("runner.js", import.meta.url)));
  const lines = [
    ...importsOf(vitest),
    // In a vm pool, an import would load it into the tests' realm.
    `const { runnerFor } = process.getBuiltinModule("module").createRequire(${runner})(${runner});`,
    "export default runnerFor({ TestRunner, getTestFn, realm: globalThis });",
  ];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, lines.join("\n"));
  return path;
}
