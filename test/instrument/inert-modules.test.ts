import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { inertImports } from "../../src/instrument/inert-modules.ts";

function dropping(files, specifier = "./util") {
  const root = mkdtempSync(join(tmpdir(), "inert-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return inertImports(root)("main.ts", [specifier]);
}

test.each([
  ["export default (a) => a + 1;", true],
  ["const names = { a: ['b', 1] } as const; export function f() { return names; }", true],
  ['import { T } from "effect"; export const f = (t: T) => t;', true],
  ['import pure from "./pure.js"; export const f = () => pure();', true],
  ['import effect from "./effect"; export const f = () => effect();', false],
  ['import "./effect";', false],
  ['export * from "./effect";', false],
  ['import { z } from "zod"; export const f = () => z;', false],
  ["export const made = make();", false],
  ["export const { a } = { get a() { return 1; } };", false],
  ["export class A { static { register(); } }", false],
  ["register();", false],
])("%s is inert: %s", (text, expected) => {
  const others = { "pure.ts": "export default function () {}", "effect.ts": "export default register();" };
  expect(dropping({ "util.ts": text, ...others }) !== undefined).toBe(expected);
});

test("a unit may notice if it has loaded another file for the import, or mocks that", () => {
  const actsIn = dropping({
    "util/index.ts": "export const a = 1;",
    "plain.test.ts": 'vi.mock("./other");',
    "mocking.test.ts": 'vi.mock("@/util", () => made());',
  });
  expect(actsIn(["main.ts", "util/index.ts", "plain.test.ts"])).toBe(false);
  expect(actsIn(["main.ts", "util.ios.ts", "plain.test.ts"])).toBe(true);
  expect(actsIn(["main.ts", "util/index.ts", "mocking.test.ts"])).toBe(true);
});
