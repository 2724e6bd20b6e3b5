import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { exitCodeOf } from "../../src/api/exit-code.ts";
import { mergeReports } from "../../src/commands/merge.ts";
import { jsonReport } from "../../src/report/files/json.ts";
import { sampleResult, textOf } from "../report/support.ts";
import { tempProject } from "../support/project.ts";

const whole = sampleResult();

function write(dir, name, changes) {
  writeFileSync(join(dir, name), textOf(jsonReport({ ...whole, ...changes })));
  return join(dir, name);
}

test("shards, however split and in any order, merge into the whole run", () => {
  const dir = tempProject();
  const owners = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(owners, fc.shuffledSubarray([1, 2, 3], { minLength: 3 }), (owner, order) => {
      const files = order.map((index) =>
        write(dir, `${index}.json`, {
          mutants: whole.mutants.filter((_, place) => owner[place] === index),
          flakyTests: index === 2 ? [] : whole.flakyTests,
          shard: { index, total: 3, plan: "p" },
        }),
      );
      expect({ ...mergeReports(files), root: undefined }).toEqual(whole);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("what --verify found in a shard, and what --since touched, outlast the merge", () => {
  const dir = tempProject();
  const [first, second] = whole.mutants;
  const differences = [{ checksum: second.checksum, before: "killed", onSwap: "survived" }];
  const shard = (index, mutant, verification) =>
    write(dir, `${index}.json`, {
      mutants: [mutant],
      problems: [],
      shard: { index, total: 2, plan: "p" },
      changed: [mutant.checksum],
      verification,
    });
  const clean = shard(1, first, { checked: 1, unchecked: 0, differences: [] });
  expect(exitCodeOf(mergeReports([clean, shard(2, second)]), {})).toBe(0);
  const merged = mergeReports([clean, shard(2, second, { checked: 2, unchecked: 0, differences })]);
  expect(merged.verification).toEqual({ checked: 3, unchecked: 0, differences });
  expect(merged.changed).toEqual([first.checksum, second.checksum].sort());
  expect(exitCodeOf(merged, {})).toBe(4);
});

test("a whole run's report, alone, is read as it is", () => {
  expect(mergeReports([write(tempProject(), "all.json")]).mutants).toEqual(whole.mutants);
});

test.each([
  [["2/3"], /Shards are missing: 1\/3, 3\/3\./],
  [["1/1000000000"], /21\/1000000000 and 999999979 more/],
  [["1/2", "1/2"], /repeated: \S+0.json \(shard 1\/2\), \S+1.json \(shard 1\/2\)[^]*missing: 2\/2/],
  [["1/2", "2/2/other"], /different sources.*\n.*0.json \(shard 1\/2\)\n.*1.json \(shard 2\/2\)/],
  [["1/2", "2/3"], /numbers of shards/],
  [["1/1", ""], /Not written with --shard: \S+1.json\./],
  [["3/2"], /0.json: it is damaged/],
  [[], /nothing to merge/],
])("%j is refused", (shards, message) => {
  const dir = tempProject();
  const files = shards.map((text, place) => {
    const [index, total, plan = "p"] = text.split("/");
    return write(dir, `${place}.json`, text ? { shard: { index: +index, total: +total, plan } } : {});
  });
  expect(() => mergeReports(files)).toThrow(
    expect.objectContaining({ exitCode: 2, message: expect.stringMatching(message) }),
  );
});

test("a report that is not there is named", () => {
  expect(() => mergeReports([join(tempProject(), "*.json")])).toThrow("*.json: there is no such file");
});
