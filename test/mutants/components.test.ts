import { expect, test } from "vitest";
import { compileScript, parse } from "../../fixtures/node_modules/@vue/compiler-sfc/dist/compiler-sfc.cjs.js";
import { compile } from "../../fixtures/node_modules/svelte/src/compiler/index.js";
import { collect, everything } from "./support.ts";

const linesOf = ({ mutants }) => [...new Set(mutants.map(({ location }) => location.start.line))];

test("Vue: both scripts are mutated, macros and scripts in markup are not, and every mutant compiles", () => {
  const found = collect(
    `<template><template v-if="a > 1">😀</template>
<script>b(1)</script></template><!-- <script>c(1)</script> -->
<script lang="ts">export const d = 1 // e</script>
<script setup lang='ts' generic="T extends Array<string>">
const props = withDefaults(defineProps<{ f?: number }>(), { f: 1 })
const emit = defineEmits(["g"])
defineOptions({ name: "h" })
const model = defineModel("i", { default: 1 })
if (props.f < 2) emit("g")
</script>
<style>p { top: 1px }</style>`,
    { file: "a.vue", ...everything },
  );
  expect(linesOf(found)).toEqual([1, 3, 9]);
  for (const text of found.results) {
    expect(compileScript(parse(text).descriptor, { id: "a" }).content).toContain("emits:");
  }
});

test("Svelte: runes keep their places, and every mutant compiles", () => {
  const found = collect(
    `<script module lang="ts">export const a: number = 1</script>
<script lang="ts">
  let { b = $bindable() } = $props()
  let c = $state([1])
  const d = $derived(c.length + 1)
  $effect(() => { b = d })
</script>
<svelte:head><script>e(1)</script></svelte:head>
<div><script>f(1)</script></div>
{#if d > 1}<p>it's {d}</p>{/if}`,
    { file: "a.svelte", ...everything },
  );
  expect(linesOf(found)).toEqual([1, 4, 5, 6, 10]);
  for (const text of found.results) expect(compile(text, {}).js.code).toContain("$.derived(");
});

test("Svelte: a reactive declaration is not removed", () => {
  const { results } = collect("<script>$: a = b + c</script>", { file: "a.svelte" });
  expect(results).toEqual(["<script>$: a = b - c</script>"]);
});

test("scripts in other languages, and components without one, give nothing", () => {
  for (const text of [
    '<script lang="coffee">a -> 1</script>',
    '<script type="application/ld+json">{"a":1}</script>',
    "<p>1</p>",
  ]) {
    expect(collect(text, { file: "a.vue" })).toMatchObject({ mutants: [], problems: [] });
  }
});

test("a syntax error has its line in the component", () => {
  const { problems } = collect("<script>a</script>\n<script setup>\nconst = 1</script>", { file: "a.vue" });
  expect(problems[0].message).toContain("line 3, column 7");
});

test("Flow is named, and not called a syntax error", () => {
  const { problems } = collect("// @flow\nexport const first = (list: ?{| a: 1 |}) => list;", {
    file: "a.js",
  });
  expect(problems[0].message).toContain("It has Flow's types");
});
