import { delimiter, dirname } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";
import { versionFolder } from "../support/versions.ts";

const [bun] = globSync("node_modules/@oven/*/bin/bun", {
  cwd: versionFolder("runtimes"),
  absolute: true,
}).sort((a, b) => a.length - b.length);

test("on Bun, preloads, mocks and macros meet the mutant, and a kill names its test", async () => {
  const dir = tempProject({
    "package.json": JSON.stringify({ scripts: { test: "bun test --coverage" } }),
    "bunfig.toml": '[test]\npreload = ["./preload.ts"]\n',
    "preload.ts": 'import { prepare } from "./src/fill.ts"; globalThis.prepared = prepare([]);',
    "src/macro.ts": `export function digits(list: number[]): number[] {
      list.push(7); // Killed: it runs while Bun compiles
      return list;
    }`,
    "src/clock.ts": `export function tick(list: number[]): number[] {
      list.push(0); // NoCoverage: it is mocked
      return list;
    }`,
    "src/fill.ts": `import { digits } from "./macro.ts" with { type: "macro" };
    import { tick } from "./clock.ts";
    export function prepare(list: number[]): number[] {
      list.push(1); // Killed
      return list;
    }
    export function fill(list: number[]): number[] {
      while (list.length < 2) {
        list.push(2); // Timeout
      }
      list.reverse(); // Survived
      return [...tick(list), ...digits([6])];
    }`,
    "test/fill.test.ts": `import { describe, expect, mock, test } from "bun:test"; import { fill } from "../src/fill.ts";
      mock.module("../src/clock.ts", () => ({ tick: (list) => [...list, 5] }));
      describe("lists", () => {
        test("are prepared", () => expect(globalThis.prepared).toEqual([1]));
        test("are filled", () => expect(fill([])).toEqual([2, 2, 5, 6, 7]));
      });`,
  });
  const env = { PATH: dirname(bun) + delimiter + process.env.PATH };
  const { actual, expected, mutants, report, stderr } = await annotatedVerdicts(dir, ["src"], { env });
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Runner bun, engine swap, command: bun test\n");
  const [id] = mutants.find(({ original }) => original.startsWith("list.push(1)")).killedBy;
  expect(report.testFiles["test/fill.test.ts"].tests).toContainEqual({ id, name: "lists > are prepared" });
});
