import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../dist/src/index.js";
import { digestBytes } from "../../src/cache/digest.ts";
import { createSample } from "../../src/run/sample.ts";
import { broadTest } from "../support/breadth.ts";
import { mutest, writeFiles } from "../support/project.ts";
import { check, comparisonsOnly, runComparisons, smallProject, source } from "../support/small-project.ts";

/** Changes statuses in the cache, and gives each record the digest that makes it look sound. */
function tamper(dir, statuses, edit = (json) => json) {
  const path = join(dir, ".mutest/cache/verdicts");
  const text = readFileSync(path, "utf8").replace(/^\S+ (\[.*)$/gm, (_, json) => {
    const forged = edit(json).replace(
      /"status":"([\w-]+)"/,
      (all, old) => `"status":"${statuses[old] ?? old}"`,
    );
    return `${digestBytes(forged)} ${forged}`;
  });
  writeFileSync(path, text);
}

test("the sample takes undetected mutants first, and does not depend on their order", () => {
  const judged = ["killed", "survived", "timeout", "no-coverage", "killed", "killed"].map((status, index) => [
    { checksum: String(index) },
    { status },
  ]);
  function draw(list, text) {
    const sample = createSample(3, [{ text }]);
    const out = list.map((each) => sample.offer(each)).filter(Boolean);
    expect(new Set([...out, ...sample.drawn()])).toEqual(new Set(judged));
    return sample.drawn().map(([{ checksum }]) => checksum);
  }
  expect(draw(judged, "a").slice(0, 2).sort()).toEqual(["1", "3"]);
  expect(draw(judged.toReversed(), "a")).toEqual(draw(judged, "a"));
  expect(new Set([..."abcdefgh"].map((text) => draw(judged, text)[2])).size).toBeGreaterThan(1);
});

test("true verdicts pass, and wrong ones are printed and replaced everywhere", async () => {
  const dir = smallProject({}, { "src/a.js": `${source}exports.unused = (n) => n >= 1;\n` });
  const truth = ["Killed", "Survived", "NoCoverage"];
  const first = await runComparisons(dir, ["--verify", "100"]);
  expect(first.stderr).toContain("Verified 3 verdicts on swap: no difference.");
  expect([first.exitCode, first.statuses, first.engines]).toEqual([0, truth, ["node warm"]]);

  tamper(dir, { killed: "no-coverage", survived: "killed" });
  const caught = await runComparisons(dir, ["--verify", "3", "--format", "classic", "--quiet"]);
  const [killed, survived] = caught.mutants;
  expect(caught.stderr).toMatch(new RegExp(`src/a.js:1:\\d+ .* ${killed.id} was no-coverage, and is killed`));
  expect(caught.stderr).toMatch(new RegExp(`src/a.js:2:\\d+ .* ${survived.id} was killed, and is survived`));
  expect([caught.exitCode, caught.statuses]).toEqual([4, truth]);
  expect(caught.stdout.match(new RegExp(`^(PASS|FAIL).*${killed.id}`, "gm"))).toEqual([
    expect.stringMatching(/^PASS/),
  ]);
  expect((await mutest(dir, ["show", killed.id])).stdout).toMatch(/killed/i);

  const next = await runComparisons(dir);
  expect([next.exitCode, next.statuses, next.engines]).toEqual([0, truth, []]);
});

test("the API hears of each mutant once, and a timeout does not differ from a kill", async () => {
  const dir = smallProject();
  const options = {
    cwd: dir,
    disable: ["*"],
    enable: ["expression/comparison"],
    typecheck: false,
    concurrency: 1,
  };
  await run(options);
  tamper(dir, { killed: "timeout", survived: "killed" });
  const heard = [];
  const result = await run({ ...options, verify: 2, onVerdict: ({ status }) => heard.push(status) });
  expect([heard.sort(), result.exitCode]).toEqual([["survived", "timeout"], 4]);
  expect(result.verification).toEqual({
    checked: 2,
    unchecked: 0,
    differences: [{ checksum: result.mutants[1].checksum, before: "killed", onSwap: "survived" }],
  });
});

broadTest(
  "cached verdicts go through the build and every suite, and fresh swap verdicts are not repeated",
  async () => {
    const dir = smallProject(
      { test: "node build.js && node --test test/idle.test.js && node --test test/a.test.js" },
      {
        "build.js": `require("node:fs").cpSync("src", "dist", { recursive: true });`,
        "test/idle.test.js": `require("node:test")("idle", () => {});`,
        "test/a.test.js": check("../dist/a.js"),
      },
    );
    const args = ["--engine", "swap", "--verify", "2"];
    expect((await runComparisons(dir, args)).stderr).toContain("Verified 0 verdicts on swap: none came from");
    tamper(dir, { killed: "survived" });
    const { stderr, statuses, exitCode } = await runComparisons(dir, args);
    expect(stderr).toContain("Verified 2 verdicts on swap: 1 difference.");
    expect([statuses, exitCode]).toEqual([["Killed", "Survived"], 4]);
  },
);

broadTest("where tests are known to be flaky, one failure on swap is no difference", async () => {
  const dir = smallProject();
  const armed = join(dirname(dir), "fail-once");
  const flake = `if (!shipsFree(50)) require("node:fs").unlink(${JSON.stringify(armed)}, (gone) => gone || process.exit(1));`;
  writeFiles(dir, { "test/a.test.js": check("../src/a.js") + flake });
  const args = ["--engine", "swap", "--allow-write", armed];
  await runComparisons(dir, args);
  tamper(dir, {}, (json) =>
    json.replace('"flakyTests":[]', '"flakyTests":[{"file":"test/a.test.js","name":"limits"}]'),
  );
  writeFileSync(armed, "");
  const { stderr, exitCode } = await runComparisons(dir, [...args, "--verify", "1"]);
  expect(stderr).toContain("Verified 1 verdict on swap: no difference.");
  expect([exitCode, existsSync(armed)]).toEqual([0, false]);
});

broadTest("with skipped failing tests nothing can be verified, and the verdicts stay", async () => {
  const dir = smallProject(
    {},
    { "test/red.test.js": `require("node:test")("red", () => { throw new Error(); });` },
  );
  const { stderr, statuses, exitCode } = await runComparisons(dir, ["--skip-failing-tests", "--verify", "2"]);
  expect(stderr).toMatch(/cannot leave out the tests[^]*2 verdicts of the sample could not be verified/);
  expect([statuses, exitCode]).toEqual([["Killed", "Survived"], 4]);
});

test.each([["0"], ["1.5"], ["many"], ["2", "--exec", "true"], ["2", "--no-exec"]])(
  "--verify %s is refused (case %#)",
  async (...args) => {
    const { exitCode, stderr } = await mutest(smallProject(), [...comparisonsOnly, "--verify", ...args]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("--verify")]);
  },
);
