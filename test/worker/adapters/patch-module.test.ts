import { readFileSync } from "node:fs";
import { moduleRunnerTransform, transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { patcherOf } from "../../../src/worker/adapters/vitest/patch-module.ts";
import { collect, everything } from "../../mutants/support.ts";

const tangled = `import tool, { limit, type Shape, wrap as $wrap } from "./other.ts";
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

const withoutImports = `export function enqueue(queue: number[]): void {
  queue.push(7);
  queue.sort();
}
export function around(install: () => () => void): void {
  const restore = install();
  restore();
}
`;
const real = readFileSync(new URL("../../../src/engines/warm/baseline/profile.ts", import.meta.url), "utf8");

/** Vite puts an empty statement after a block. */
const tidy = (code) => code.replaceAll(/;+$/gm, "");

async function compile(text) {
  const { code: plain } = await transformWithOxc(text, "a.ts");
  const { code: rewritten } = await moduleRunnerTransform(plain, { mappings: "" }, "/a.ts", text);
  return { plain, rewritten };
}

test.each(Object.entries({ tangled, withoutImports, real }))(
  "a patched module is what Vite would have made, from the original or from another mutant: %s",
  async (_, source) => {
    const mutants = await Promise.all(collect(source, everything).results.map(compile));
    const bases = [await compile(source), ...mutants.slice(0, 12)].map(patcherOf);
    let patches = 0;
    for (const [index, { plain, rewritten }] of mutants.entries()) {
      for (const patch of [...bases, patcherOf(mutants.at(index - 1))]) {
        const patched = patch(plain);
        if (patched !== undefined) expect(tidy(patched)).toBe(tidy(rewritten));
        if (patched !== undefined) patches += 1;
      }
    }
    expect(patches).toBeGreaterThan(mutants.length);
  },
);
