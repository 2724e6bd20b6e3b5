// Compares warm with swap on every set-up, on each supported version of its framework, on Node 20 and 24.
// Usage: npm run matrix [-- word ...], where each word must be in the name of the versions or of the set-up: `older vitest`.
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { execaSync } from "execa";
import { messageOf } from "../../src/util/errors.ts";
import { installedFramework } from "../../src/worker/adapters/framework.ts";
import { compareEngines } from "../compare/compare.ts";
import { runScript } from "../real/script.ts";
import { once, repo, setUpNode } from "../real/set-up.ts";
import { runsOn, type SetUp, setUps } from "./set-ups.ts";

interface Frameworks {
  name: string;
  /** In place of the versions in fixtures/package.json. */
  versions?: Record<string, string>;
  runners: string[];
  node?: string;
  /** By set-up, the one Node that the framework itself can run it on. */
  onlyOn?: Record<string, number>;
}

const vitest = (version: string): Record<string, string> => ({
  vitest: version,
  "@vitest/coverage-v8": version,
});

const frameworks: Frameworks[] = [
  { name: "locked", runners: ["vitest", "jest", "mocha", "node"] },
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
    runners: ["vitest", "jest", "mocha"],
    // On a Node that strips types, Mocha 10 imports a `.ts` file past the hook of `tsx/cjs`, and fails.
    onlyOn: { "mocha-cjs": 20 },
  },
  { name: "newer", versions: { ...vitest("5"), vite: "8" }, runners: ["vitest"], node: "22" },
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

/** What is wrong, if anything. */
async function check(parent: string, { name, args }: SetUp, node: string): Promise<string | undefined> {
  const dir = join(parent, name);
  rmSync(dir, { recursive: true, force: true });
  cpSync(join(repo, "fixtures", name), dir, { recursive: true });
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  try {
    const { disagreements } = await compareEngines(dir, { args, env, node });
    const lines = disagreements.map(
      ({ warm, swap }) => `${warm.checksum}: warm ${warm.status}, swap ${swap.status}`,
    );
    return lines.join("\n") || undefined;
  } catch (error) {
    return messageOf(error);
  }
}

await runScript(async (wanted) => {
  let agreed = true;
  for (const each of frameworks) {
    const isWanted = ({ name, runner }: SetUp): boolean =>
      each.runners.includes(runner) && wanted.every((word) => `${each.name} ${name}`.includes(word));
    for (const setUp of setUps().filter(isWanted)) {
      const parent = install(each);
      const version = setUp.runner === "node" ? "" : ` ${installedFramework(setUp.runner, parent).version}`;
      const only = each.onlyOn?.[setUp.name];
      for (const major of (only ? [only] : [20, 24]).filter(
        (node) => runsOn(each, `${node}.99`) && runsOn(setUp, `${node}.99`),
      )) {
        const fault = await check(parent, setUp, setUpNode(major));
        console.log(
          `${setUp.name} on ${setUp.runner}${version}, Node ${major}: ${fault ?? "warm and swap agree"}`,
        );
        agreed &&= fault === undefined;
      }
    }
  }
  return agreed;
});
