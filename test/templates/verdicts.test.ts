import { expect, test } from "vitest";
import { fixture, mutest, mutestReport } from "../support/project.ts";

const files = {
  "src/parts/List.vue": `<template>
  <p v-for="item in $attrs.items">{{ item }}</p>
  <b @click="$emit('pick')" />
</template>`,
  "src/parts/Toggle.svelte": `<script>let isOn = $state(false);</script>
<button onclick={() => (isOn = true)}>
{#if isOn}on{/if}</button>`,
  "src/parts/Unused.vue": `<template><p @click="f" /></template>`,
  "src/parts.test.ts": `import { flushSync, mount } from "svelte";
import { createApp } from "vue";
import List from "./parts/List.vue";
import Toggle from "./parts/Toggle.svelte";

test("lists", () => {
  const target = document.createElement("div");
  createApp(List, { items: [1, 2] }).mount(target);
  expect(target.textContent).toBe("12");
});

test("turns on", () => {
  mount(Toggle, { target: document.body });
  flushSync(() => document.querySelector("button").click());
  expect(document.body.textContent).toContain("on");
});`,
};
const mutators = ["template/*", "condition/*", "function/body"].flatMap((name) => ["--enable", name]);

test("a template's mutant meets the tests that load its file", async () => {
  const dir = fixture("vitest-ui", files);
  const { mutants, stderr } = await mutestReport(dir, ["src/parts", "--disable", "*", ...mutators]);
  expect(stderr).not.toMatch(/swap|new process/);
  expect(
    mutants.map(({ file, replacement, status }) => `${file.slice(10)} ${replacement} ${status}`),
  ).toEqual([
    "List.vue [] Killed",
    "List.vue () => {} Survived",
    "Toggle.svelte undefined Killed",
    "Toggle.svelte false Killed",
    "Toggle.svelte true Survived",
    "Unused.vue () => {} NoCoverage",
  ]);

  expect((await mutest(dir, ["show", mutants[4].id])).stdout).toContain("{#if true}");
  expect(await mutest(dir, ["suggest"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("No test was found"),
  });
});
