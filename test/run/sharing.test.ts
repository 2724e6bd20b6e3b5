import { createServer } from "node:net";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { nextStart } from "../../src/run/sharing/turns.ts";
import { broadTest } from "../support/breadth.ts";
import { mutestReport, tempProject } from "../support/project.ts";
import { check, comparisonsOnly, oneOfEach, source } from "../support/small-project.ts";

const turn = (count, mayShare = true) => ({
  mutants: new Set(Array.from({ length: count }, () => ({}))),
  mayShare,
});

describe("the next suite to start", () => {
  test.each([
    ["a single suite gets all the workers", [turn(1)], 4],
    ["small suites divide them", [turn(1), turn(1)], 2],
    ["a large suite runs alone", [turn(500), turn(1)], 4],
    ["a small suite before a large one does not leave workers idle", [turn(1), turn(500)], 4],
    ["a suite gets a worker for every 40 mutants", [turn(81), turn(1)], 3],
    ["a suite that may not share runs alone", [turn(1, false), turn(1)], 4],
  ])("%s", (_, waiting, workers) => {
    expect(nextStart(waiting, [], 4)).toEqual({ turn: waiting[0], workers });
  });

  test("all suites get their turn, within the workers, and a mutant meets its suites in order", () => {
    const suite = fc.record({
      mutants: fc.uniqueArray(fc.nat(400), { maxLength: 90 }).map((ids) => new Set(ids)),
      mayShare: fc.boolean(),
    });
    fc.assert(
      fc.property(fc.array(suite), fc.integer({ min: 1, max: 6 }), fc.nat(), (suites, concurrency, pick) => {
        const [waiting, running] = [[...suites], []];
        while (waiting.length > 0) {
          const start = nextStart(waiting, running, concurrency);
          if (!start) {
            expect(running.splice(pick % running.length, 1)).toHaveLength(1);
            continue;
          }
          const before = [...running, ...waiting.slice(0, waiting.indexOf(start.turn))];
          expect(before.flatMap(({ mutants }) => [...mutants]).some((id) => start.turn.mutants.has(id))).toBe(
            false,
          );
          waiting.splice(waiting.indexOf(start.turn), 1);
          running.push({ ...start.turn, workers: start.workers });
          expect(start.workers).toBeGreaterThanOrEqual(start.turn.mayShare ? 1 : concurrency);
          expect(running.reduce((sum, { workers }) => sum + workers, 0)).toBeLessThanOrEqual(concurrency);
        }
      }),
      { seed: 1 },
    );
  });
});

describe("two packages", () => {
  async function run(testText, { scripts = {}, fields = {} } = {}) {
    const member = (name) => ({
      [`packages/${name}/package.json`]: JSON.stringify({
        name,
        scripts: { test: "node --test test/a.test.js", ...scripts },
        ...fields,
      }),
      [`packages/${name}/src/a.js`]: source,
      [`packages/${name}/test/a.test.js`]: testText,
    });
    const root = tempProject({
      "package.json": JSON.stringify({ workspaces: ["packages/*"] }),
      ...member("a"),
      ...member("b"),
    });
    const { mutants, stderr } = await mutestReport(root, [...comparisonsOnly, "-j2", "--verbose"]);
    expect(mutants.map(({ status }) => status)).toEqual([...oneOfEach, ...oneOfEach]);
    return stderr;
  }

  test("run side by side", async () => {
    const stderr = await run(check("../src/a.js"));
    expect(stderr.match(/runs beside others, with 1 worker/g)).toHaveLength(2);
    expect(stderr.match(/^Runner node, engine warm/gm)).toHaveLength(2);
    expect(stderr).not.toContain("alone");
  });

  test("take turns when they use the same port", async () => {
    const server = createServer();
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const { port } = server.address();
    await new Promise((resolve) => server.close(resolve));
    const listens = `require("node:test")("listens", () => new Promise((resolve, reject) => {
      const server = require("node:net").createServer().on("error", reject);
      server.listen(${port}, "127.0.0.1", () => setTimeout(() => server.close(resolve), 50));
    }));`;
    const stderr = await run(check("../src/a.js") + listens);
    expect(stderr.match(/starts again alone/g)).toHaveLength(2);
  });

  broadTest("take turns when they turn out to need their builds", async () => {
    const stderr = await run(check("../dist/a.js"), {
      scripts: { build: "mkdir -p dist && cp src/a.js dist/a.js" },
      fields: { main: "dist/a.js" },
    });
    expect(stderr.match(/starts again alone, because its tests need a build/g)).toHaveLength(2);
  });
});
