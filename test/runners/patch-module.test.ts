import { moduleRunnerTransform, transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { patcherOf } from "../../src/runners/vitest/patch-module.ts";
import { collect, everything } from "../mutants/support.ts";

const source = `import tool, { limit, type Shape, wrap as $wrap } from "./other.ts";
import * as all from "./all.ts";
export const start = 1 + 2;
export function first(list: number[], shape?: Shape): unknown {
  let total = 0;
  for (const item of list) if (item > 3 && item % 2 === 0) total += item * 2;
  for (const item of list) if (item > 3 && item % 2 === 0) total += item * 2;
  if (total > limit) $wrap({ limit, text: "$& and $1" });
  if (list.length === 0) { var tool = 5; }
  return shape?.name ?? [tool, all.some(total - 1), import.meta.url];
}
export default async () => (await import("./late.ts")).value + tool(start >= 0 ? "yes" : "no");
`;

/** Vite puts an empty statement after a block. */
const tidy = (code) => code.replaceAll("};", "}");

async function compile(text) {
  const { code: plain } = await transformWithOxc(text, "a.ts");
  const { code: rewritten } = await moduleRunnerTransform(plain, { mappings: "" }, "/a.ts", text);
  return { plain, rewritten };
}

test("a patched module is what Vite would have made, from the original or from the mutant before", async () => {
  const original = await compile(source);
  let [previous, patches] = [original, 0];
  const { results } = collect(source, everything);
  for (const text of results) {
    const whole = await compile(text);
    for (const patched of [original, previous].map((before) => patcherOf(before)(whole.plain))) {
      if (patched !== undefined) expect(tidy(patched)).toBe(tidy(whole.rewritten));
      if (patched !== undefined) patches += 1;
    }
    previous = whole;
  }
  expect(patches).toBeGreaterThan(results.length / 2);
});
