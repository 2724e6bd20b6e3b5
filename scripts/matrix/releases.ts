import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { once } from "../real/set-up.ts";

export interface Release {
  runner: "vitest" | "jest" | "mocha";
  version: string;
  /** The major versions of Node to run it on. */
  nodes: number[];
  /** Dependencies that it needs in another version than npm would give it. */
  pins?: Record<string, string>;
}

export const nodes = [20, 22, 24, 26];

/**
 * The oldest and the newest release of each major version that runs warm, and of Vitest 4.0 and 4.1. They take turns
 * on the versions of Node. Mocha runs on Node's own module loader, so its newest releases get more of them.
 */
export const releases: Release[] = [
  { runner: "vitest", version: "2.0.0", nodes: [20] },
  { runner: "vitest", version: "2.1.9", nodes: [22] },
  { runner: "vitest", version: "3.0.0", nodes: [20] },
  { runner: "vitest", version: "3.2.7", nodes: [24] },
  { runner: "vitest", version: "4.0.0", nodes: [22], pins: { vite: "7.1" } },
  { runner: "vitest", version: "4.0.18", nodes: [24] },
  { runner: "vitest", version: "4.1.0", nodes: [20] },
  { runner: "vitest", version: "4.1.12", nodes: [26] },
  { runner: "vitest", version: "5.0.0", nodes: [22] },
  { runner: "vitest", version: "5.1.2", nodes: [26] },
  // With its own environment, its fake timers fail on Node 20.
  { runner: "jest", version: "29.0.0", nodes: [20], pins: { "jest-environment-node": "29.2.1" } },
  { runner: "jest", version: "29.7.0", nodes: [22] },
  { runner: "jest", version: "30.0.0", nodes: [24] },
  { runner: "jest", version: "30.5.2", nodes: [26] },
  { runner: "mocha", version: "10.0.0", nodes: [20] },
  // Mocha 10 itself fails with `tsx/cjs` on a Node that strips types.
  { runner: "mocha", version: "10.8.2", nodes: [20] },
  { runner: "mocha", version: "11.0.0", nodes: [20] },
  { runner: "mocha", version: "11.8.0", nodes: [24] },
  { runner: "mocha", version: "12.0.0", nodes: [22] },
  { runner: "mocha", version: "12.0.3", nodes },
];

/** What compiles the tests' TypeScript. */
const compilers = { vitest: {}, jest: { "@swc/core": "1", "@swc/jest": "0.2" }, mocha: { tsx: "4" } };

/** Jest names its own parts by ranges, which would give an old release the newest code. */
const jestParts = [
  ...["core", "expect", "globals", "transform"].map((part) => `@jest/${part}`),
  ...["circus", "cli", "config", "environment-node", "runner", "runtime", "snapshot"].map(
    (part) => `jest-${part}`,
  ),
];

/** The folder in which the release is installed. */
export function installRelease({ runner, version, pins }: Release): string {
  const manifest = {
    devDependencies: { [runner]: version, ...compilers[runner] },
    overrides: {
      ...Object.fromEntries(runner === "jest" ? jestParts.map((part) => [part, version]) : []),
      ...pins,
    },
  };
  return once(`matrix-${runner}-${version}`, manifest, (cwd) => {
    writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
    execaSync("npm", ["install", "--ignore-scripts", "--no-audit"], { cwd });
  });
}
