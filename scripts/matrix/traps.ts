import { readFileSync } from "node:fs";
// Runs the tests whose verdicts are written down, so that swap need not be asked, on each release and each Node.
import { join } from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { repo } from "../real/set-up.ts";
import { type Check, envWith } from "./check.ts";
import { installRelease, nodes, releases } from "./releases.ts";

/** These compare a warm worker with a plain run, for the runners that rest on Node's internals. */
const nativeTests = ["test/runners/node-test.test.ts", "test/runners/mocha.test.ts"];

/** Those of which `npm test` runs only some cases. */
const broadTests = (): string[] =>
  globSync("test/**/*.test.ts", { cwd: repo }).filter((file) =>
    readFileSync(join(repo, file), "utf8").includes("/support/breadth.ts"),
  );

async function runTests(node: string, files: string[], release?: object): Promise<string | undefined> {
  const { failed, all } = await execa(
    node,
    [join(repo, "node_modules/vitest/vitest.mjs"), "run", "--maxWorkers=1", ...files],
    {
      cwd: repo,
      env: {
        ...envWith(node),
        NO_COLOR: "1",
        MUTEST_ALL_CASES: "1",
        MUTEST_RELEASE: JSON.stringify(release),
      },
      all: true,
      reject: false,
    },
  );
  return failed ? all : undefined;
}

export function trapChecks(): Check[] {
  const traps = ["test/versions/releases.test.ts"];
  const ofReleases = releases.flatMap((release) => {
    const { runner, version } = release;
    const name = `${runner} ${version}`;
    const run: Check["run"] = (node) =>
      runTests(node, traps, { runner, name, folder: installRelease(release) });
    return release.nodes.map((node) => ({ name: `traps on ${name}`, node, run }));
  });
  const nodeTest = { runner: "node", name: "node:test", folder: join(repo, "fixtures") };
  const ofNode = nodes.map((major): Check => ({
    name: "traps on node:test, and Node's internals",
    node: major,
    run: (node) => runTests(node, [...traps, ...nativeTests], nodeTest),
  }));
  const broad: Check = {
    name: "every case of the slow tests",
    node: 24,
    run: (node) => runTests(node, broadTests()),
  };
  return [...ofReleases, ...ofNode, broad];
}
