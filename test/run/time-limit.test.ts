import { expect, test } from "vitest";
import { inSampleOrder, intervalOf } from "../../src/model/estimate.ts";
import { countingPrefix } from "../../src/run/time-limit.ts";
import { mutest, mutestReport, tempProject } from "../support/project.ts";

/** Survivors lie together, as they do in a poorly tested file. */
const finished = (count, score) =>
  Array.from({ length: count }, (_, at) => ({
    checksum: `${at}`,
    status: at % 10 === 3 ? "skipped" : at < score * count ? "killed" : "survived",
  }));

test.each([
  [2000, 0.7, 60],
  [2000, 0.97, 100],
  [300, 0.5, 250],
])("of %i mutants with a score of %f, the interval from %i holds the truth", (count, score, tested) => {
  const all = finished(count, score);
  const truth =
    all.filter(({ status }) => status === "killed").length /
    all.filter(({ status }) => status !== "skipped").length;
  const intervals = Array.from({ length: 100 }, (_, seed) => {
    const order = inSampleOrder(all, `${seed}`);
    const prefix = countingPrefix(order, 0, () => {});
    // Every kill is in by the end, but only the first survivors.
    for (const [at, each] of order.entries()) if (at < tested || each.status === "killed") prefix.take(each);
    return intervalOf(prefix.finish());
  });
  expect(
    intervals.filter((each) => !each || (each.low <= truth && truth <= each.high)).length,
  ).toBeGreaterThanOrEqual(90);
  expect(Math.max(...intervals.map((each) => (each ? each.high - each.low : 0)))).toBeLessThan(0.3);
});

test("a run that is cut short writes every report, goes on from the cache, and merges", async () => {
  const lines = Array.from({ length: 60 }, (_, at) => `exports.f${at} = (n) => n >= ${at};`);
  const dir = tempProject({
    "package.json": JSON.stringify({ scripts: { test: "node --test a.test.js" } }),
    "src/a.js": lines.join("\n"),
    // The sixty kills take 15 s on any machine.
    "a.test.js": `const all = Object.values(require("./src/a.js"));
      require("node:test")("all", () => {
        const fails = all.some((each, at) => !each(at));
        if (fails) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
        require("node:assert").ok(!fails);
      });`,
  });
  const flags = ["--disable", "*", "--enable", "expression/comparison", "--no-typecheck", "-j1"];
  const pendingIn = ({ mutants }) => mutants.filter(({ status }) => status === "Pending").length;

  const first = await mutestReport(dir, [
    ...flags,
    "--max-time",
    "12s",
    "--min-score",
    "100%",
    "--markdown",
    "-",
  ]);
  expect([first.exitCode, first.mutants.length, pendingIn(first) > 0]).toEqual([0, 60, true]);
  expect(first.stdout).toMatch(
    /^## Mutation score: 100.0% \(partial\)[^]*lies between [\d.]+% and 100% \(95% interval\)/,
  );
  expect((await mutest(dir, ["merge", "../report.json"])).stdout).toContain(
    `left ${pendingIn(first)} mutants untested`,
  );

  const second = await mutestReport(dir, [...flags, "--max-time", "10m"]);
  expect([pendingIn(second), second.report.config.mutest.partial]).toEqual([0, undefined]);
  expect(Number(/(\d+) of the verdicts came from the cache/.exec(second.stderr)[1])).toBeGreaterThanOrEqual(
    60 - pendingIn(first),
  );

  const none = await mutestReport(dir, [...flags, "--max-time", "1s", "--no-cache"]);
  expect([none.exitCode, pendingIn(none)]).toEqual([4, 60]);
});
