// Compares warm with swap on the set-ups in fixtures/, with each major version of their frameworks.
import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { messageOf } from "../../src/util/errors.ts";
import { compareEngines } from "../compare/compare.ts";
import { copyFixture } from "../fixtures.ts";
import { once, realDir, repo } from "../real/set-up.ts";
import { type Check, envWith } from "./check.ts";
import { runsOn, type SetUp, setUps } from "./set-ups.ts";

interface Frameworks {
  name: string;
  /** In place of the versions in fixtures/package.json. */
  versions?: Record<string, string>;
  /** For each runner, the major versions of Node to run it on. */
  nodes: Record<string, number[]>;
  /** By set-up, the files that this version needs besides. */
  files?: Record<string, Record<string, string>>;
}

const vitest = (version: string): Record<string, string> => ({
  vitest: version,
  "@vitest/coverage-v8": version,
});

/** Vitest 2 has its projects in a file of their own. */
const workspace = `import config from "./vitest.config.ts";
export default config.test.projects.map((project) => ({ ...project, extends: "./vitest.config.ts" }));`;

const frameworks: Frameworks[] = [
  // `npm test` runs these on the Node that it is started with.
  { name: "locked", nodes: { vitest: [24], jest: [24], mocha: [22, 24, 26], node: [22, 24, 26] } },
  {
    name: "oldest",
    versions: { ...vitest("2"), vite: "5", "@vitejs/plugin-vue": "5", "@sveltejs/vite-plugin-svelte": "4" },
    nodes: { vitest: [20] },
    files: { "vitest-config": { "vitest.workspace.ts": workspace } },
  },
  {
    name: "older",
    versions: {
      ...vitest("3"),
      vite: "7",
      "@sveltejs/vite-plugin-svelte": "6",
      jest: "29",
      "babel-jest": "29",
      "jest-environment-jsdom": "29",
      mocha: "10",
    },
    // On a Node that strips types, Mocha 10 imports a `.ts` file past the hook of `tsx/cjs`, and fails.
    nodes: { vitest: [20], jest: [20], mocha: [20] },
  },
  {
    name: "newer",
    versions: { ...vitest("5"), vite: "8", mocha: "12" },
    nodes: { vitest: [22], mocha: [20, 26] },
  },
];

function install({ name, versions }: Frameworks): string {
  const manifest = JSON.parse(readFileSync(join(repo, "fixtures/package.json"), "utf8"));
  Object.assign(manifest.devDependencies, versions);
  return once(`matrix-${name}`, [manifest, repo], (cwd) => {
    if (!versions)
      return symlinkSync(join(repo, "fixtures/node_modules"), join(cwd, "node_modules"), "junction");
    writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
    execaSync("npm", ["install", "--ignore-scripts", "--legacy-peer-deps"], { cwd });
  });
}

async function compare(each: Frameworks, { name, args }: SetUp, node: string): Promise<string | undefined> {
  const dir = join(install(each), name);
  rmSync(dir, { recursive: true, force: true });
  copyFixture(name, dir);
  for (const [file, text] of Object.entries(each.files?.[name] ?? {})) writeFileSync(join(dir, file), text);
  try {
    // Swap's answers serve every version. One that warm does not give is asked for again, on the version at hand.
    const answersDir = join(realDir, "matrix-answers");
    const { disagreements } = await compareEngines(dir, { args, env: envWith(node), node, answersDir });
    const lines = disagreements.map(
      ({ warm, swap }) => `${warm.checksum}: warm ${warm.status}, swap ${swap.status}`,
    );
    return lines.join("\n") || undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export function agreementChecks(): Check[] {
  return frameworks.flatMap((each) =>
    setUps().flatMap((setUp) =>
      (each.nodes[setUp.runner] ?? [])
        .filter((major) => runsOn(setUp, `${major}.99`))
        .map((major) => ({
          name: `set-up ${setUp.name} on the ${each.name} frameworks`,
          node: major,
          run: (node: string) => compare(each, setUp, node),
        })),
    ),
  );
}
