import fc from "fast-check";
import { expect, test } from "vitest";
import { createTurns } from "../../../src/executors/turns.ts";
import { asksTheSame, differsByWorker } from "../../../src/executors/warm/conversations.ts";
import { chanceOfAllFailing } from "../../../src/judge/schedule/tell-apart.ts";
import { servicesOfTwo } from "../../../src/model/service.ts";

const server = { kind: "server", name: "127.0.0.1:5432" };
const saying = (text) => ({
  5432: Object.fromEntries(
    text.split(",").map((word, _, all) => [word, all.filter((each) => each === word).length]),
  ),
});

test.each([
  ["a database for each", "test_1", "test_1", "test_2", true],
  ["one that counts from zero", "select 0", "select 0", "select 1", true],
  ["the same database", "test", "test", "test", false],
  ["a row's id", "id 1", "id 3", "id 2", false],
  ["both databases in each", "test_1,test_2", "test_1,test_2", "test_1,test_2", false],
  ["a random name", "a7f", "a7f", "c3d", false],
])("workers with %s", (_, first, again, other, areApart) => {
  expect(differsByWorker(server, [saying(first), saying(again)], saying(other), 1)).toBe(areApart);
});

test("a mutant asks the same if it sends all that does not vary, as often", () => {
  const [before, after] = [saying("insert,insert,x1"), saying("insert,insert,x2")];
  expect(
    ["insert,insert,x3", "insert,x3"].map((own) => asksTheSame(server, saying(own), before, after)),
  ).toEqual([true, false]);
  expect(asksTheSame(server, {}, {}, {})).toBe(false);
});

test("a port counts when two runs have it, and a server when one does", () => {
  const port = (name) => ({ kind: "port", name });
  expect(servicesOfTwo([port("1"), port("2")], [port("2"), port("3"), server])).toEqual([port("2"), server]);
});

test("nothing runs beside what runs alone", async () => {
  const steps = fc.array(fc.record({ isAlone: fc.boolean(), fails: fc.boolean() }));
  await fc.assert(
    fc.asyncProperty(steps, fc.scheduler(), async (jobs, scheduler) => {
      const turns = createTurns();
      const running = new Set();
      let [done, clashes] = [0, 0];
      const all = jobs.map((job) =>
        turns[job.isAlone ? "alone" : "together"](async () => {
          running.add(job);
          if (running.size > 1 && [...running].some(({ isAlone }) => isAlone)) clashes += 1;
          await scheduler.schedule(Promise.resolve());
          running.delete(job);
          done += 1;
          if (job.fails) throw new Error("no");
        }),
      );
      await scheduler.waitFor(Promise.allSettled(all));
      expect([done, clashes]).toEqual([jobs.length, 0]);
    }),
    { seed: 1 },
  );
});

test("failures are told from chance by Fisher's exact test", () => {
  expect(chanceOfAllFailing(3, 3, 0)).toBeCloseTo(1 / 20);
  expect(chanceOfAllFailing(3, 3, 1)).toBeCloseTo(4 / 20);
  expect(chanceOfAllFailing(3, 3, 3)).toBe(1);
});
