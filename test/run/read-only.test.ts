import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { broadTest } from "../support/breadth.ts";
import { bin, fixture, mutest, userEnv } from "../support/project.ts";
import {
  comparisonsOnly,
  oneOfEach,
  runComparisons,
  smallProject,
  source,
} from "../support/small-project.ts";
import { startWatching } from "../support/watching.ts";

const isRoot = process.getuid?.() === 0;
/** Root may write anywhere. This user has no name and so no home, as in many containers. */
const user = isRoot ? { uid: 54_321, gid: 54_321 } : {};
const canStart =
  process.platform !== "win32" && spawnSync(process.execPath, [bin, "--version"], user).status === 0;
const notKept = expect.stringMatching(/^warning: The cache and the last run are not kept: .*\.mutest \(E/i);
const warningsOf = (stderr) => stderr.split("\n").filter((line) => /^warning/i.test(line));

/** Gives the options with which to start mutest. The folder above stays open, for reports. */
function lock(dir, env = { HOME: dir }) {
  chmodSync(dirname(dir), 0o777);
  execFileSync("chmod", ["-R", "a+rX,a-w", dir]);
  onTestFinished(() => void execFileSync("chmod", ["-R", "u+w", dir]));
  return { ...user, env: { XDG_CACHE_HOME: undefined, ...env } };
}

describe.skipIf(!canStart)("a read-only project", () => {
  test.each([
    ["a read-only home", [], undefined],
    ["--no-cache and a missing home", ["--no-cache"], { HOME: "/no/such/home" }],
    ["swap and no home", ["--engine", "swap"], isRoot ? { HOME: undefined } : undefined],
  ])("gets its score and reports, with %s", async (_, args, env) => {
    const dir = smallProject({}, { "node_modules/a/index.js": "" });
    const { exitCode, stdout, stderr, statuses } = await runComparisons(dir, args, lock(dir, env));
    expect([exitCode, statuses, warningsOf(stderr)]).toEqual([0, oneOfEach, [notKept]]);
    expect(stdout).toContain("The mutation score is 0.5");
  });

  broadTest("may build over output that is there already", async () => {
    const build = "node -e \"fs.writeFileSync('dist/a.js', '')\"";
    const dir = smallProject({ pretest: build }, { "dist/a.js": "" });
    expect((await runComparisons(dir, [], lock(dir))).statuses).toEqual(oneOfEach);
  });

  broadTest("runs warm on Vitest, with the type filter", async () => {
    const dir = fixture("demo");
    const { exitCode, stderr } = await mutest(dir, ["-j1", "src/shipping.ts:8"], lock(dir));
    expect([exitCode, warningsOf(stderr)]).toEqual([0, [notKept]]);
    expect(stderr).toContain("engine warm");
  });

  test("is refused with --in-place, even if its state folder can be written", async () => {
    const dir = smallProject({}, { ".mutest/.gitignore": "*" });
    const options = lock(dir);
    for (const folder of [".mutest", "src"]) {
      expect(await mutest(dir, ["--in-place"], options)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining(`it can write to, and cannot write in ${join(dir, folder)} (EACCES`),
      });
      chmodSync(join(dir, ".mutest"), 0o777);
    }
  });

  broadTest("is watched", async () => {
    const dir = smallProject();
    const { round, verdicts } = startWatching(dir, comparisonsOnly, lock(dir));
    expect(warningsOf((await round()).stderr)).toEqual([notKept]);
    expect(Object.values(verdicts())).toEqual(oneOfEach);
    chmodSync(join(dir, "src/a.js"), 0o644);
    writeFileSync(join(dir, "src/a.js"), source.replace("50", "100"));
    expect(warningsOf((await round()).stderr)).toEqual([]);
    expect(Object.values(verdicts())).toEqual(["Killed", "Killed"]);
  });

  broadTest("is served, and a second request runs no test", async () => {
    const dir = smallProject();
    const child = mutest(dir, ["serve", "stdio", "--", ...comparisonsOnly, "--debug"], lock(dir));
    onTestFinished(async () => void (child.kill(), await child));
    const client = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    client.listen();
    for (let request = 0; request < 2; request++) {
      const { files } = await client.sendRequest("mutationTest", {});
      expect(files["src/a.js"].mutants.map(({ status }) => status)).toEqual(oneOfEach);
    }
    client.dispose();
    child.stdin.end();
    const { stderr } = await child;
    expect(warningsOf(stderr)).toEqual([notKept]);
    expect(stderr).not.toContain("goes on from the last round");
  });
});

test.skipIf(spawnSync("unshare", ["--mount", "true"]).status !== 0)(
  "on a read-only mount, the cache that is there is used",
  async () => {
    const dir = smallProject();
    const script = 'mount --bind -o ro "$0" "$0" && cd "$0" && exec "$@"';
    const mounted = () =>
      execa("unshare", ["--mount", "sh", "-c", script, dir, process.execPath, bin, ...comparisonsOnly], {
        env: userEnv(),
        extendEnv: false,
      });
    const first = await mounted();
    expect(first.stdout).toContain("The mutation score is 0.5");
    expect(warningsOf(first.stderr)).toEqual([expect.stringContaining("(EROFS")]);
    expect(existsSync(join(dir, ".mutest"))).toBe(false);
    await mutest(dir, comparisonsOnly);
    expect((await mounted()).stderr).toContain("2 of the verdicts came from the cache");
  },
);

test.each([
  [".mutest", "The cache and the last run are not kept"],
  [".mutest/last-run.json/a", "The last run is not kept"],
  [".mutest/cache", "Verdicts are not being saved"],
])("a file at %s costs neither the score nor the report", async (file, warning) => {
  const { exitCode, stderr, statuses } = await runComparisons(smallProject({}, { [file]: "" }));
  expect([exitCode, statuses, warningsOf(stderr)]).toEqual([
    0,
    oneOfEach,
    [expect.stringContaining(warning)],
  ]);
});
