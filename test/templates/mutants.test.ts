import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { swapTexts } from "../../src/executors/swap/probes/texts.ts";
import { prepareTexts } from "../../src/instrument/texts.ts";
import { applyMutant } from "../../src/model/mutant.ts";
import { resolveTargets } from "../../src/mutants/targets/resolve.ts";
import { findProject } from "../../src/project/find.ts";
import { findingsOf } from "../../src/report/findings/findings.ts";
import { gapsText } from "../../src/report/parts/finding.ts";
import { silentLog } from "../../src/util/log.ts";
import { collect, collectSome, only } from "../mutants/support.ts";
import { tempProject } from "../support/project.ts";

const inline = (template) =>
  `import { Component } from "@angular/core";\n@Component({ template: ${template} }) class A {}`;
const vue = (markup) => `<template>${markup}</template>`;

/** Each case is some markup, and then all that it becomes. */
function testMarkup(file, wrap, cases) {
  test.each(cases)("%s", (markup, ...expected) => {
    const { results, warnings } = collect(wrap(markup), { file });
    expect(warnings).toEqual([]);
    expect(results.toSorted()).toEqual(expected.map(wrap).toSorted());
  });
}
const each = (frame, ...codes) => codes.map((code) => frame.replace("§", () => code));

describe("Vue", () =>
  testMarkup("a.vue", vue, [
    each('é😀\r\n<p v-if="§" />', "!a", "a", "true", "false"),
    each('<p v-show="§" />', "a &lt; 1", "a <= 1", "a >= 1", "true", "false"),
    each('<p v-for="(a = \'&lt;\', i) in §" :key="a + 1" />', "list", "[]"),
    each('<p @click.stop="§" />', "a(); b()", "() => {}"),
    each('<p @click="§" />', "() => a()", "() => undefined"),
    each("<p @click=§ />", "a", '"() => {}"'),
    each("<p :disabled§ />", "", '="true"', '="false"'),
    each('<p :title="§" />', "'a'", "''"),
    each("{{ § }}", "a ? b : c", "true ? b : c", "false ? b : c"),
    each("{{ § }}", "a||notes", "a&& notes", "false||notes", "a||false"),
    ['<p v-pre>{{ a > 1 }}</p><input v-model="a[b + 1]" @submit.prevent />'],
  ]));

describe("Svelte", () =>
  testMarkup("a.svelte", (markup) => `${markup}<style lang="scss">$a: 1; // b</style>`, [
    [
      ...each("{#if §}😀{:else if b}{/if}", "a", "true", "false"),
      ...each("{#if a}😀{:else if §}{/if}", "true", "false"),
    ],
    each("{#each § as a (a + 1)}{/each}", "list", "[]"),
    each("<a on:click={§} on:keyup>b</a>", "f", "() => {}"),
    each("<A onclick={§} online={b} />", "f", "() => {}"),
    each("<input § />", "{disabled}", "disabled={true}", "disabled={false}"),
    each("{#await a}{:then b}{§}{/await}", "!/a/.test(b)", "(/a/.test(b))"),
    ["<input bind:value={a[b + 1]} />"],
  ]));

describe("Angular", () =>
  testMarkup("a.html", (markup) => markup, [
    each("é\r\n@if (§) {} @else {}", "a() > 1", "a() >= 1", "a() <= 1", "true", "false"),
    each("@if (§; as b) { {{ b.c }} }", "a | async", "$any(false)"),
    each("@if (§) { {{ user.name }} }", "user", "$any(false) && (user)"),
    each("@if (§) { {{ error }} }", "error", "true", "false"),
    [
      ...each("@if (§) {} @else if (a) {}", "a", "true", "false"),
      ...each("@if (a) {} @else if (§) {}", "true", "false"),
    ],
    ["@if (!user) {} @else { {{ user.name }} }"],
    ["{{ user ? user.name : '' }}"],
    each('<p *ngIf="§; else b"></p>', "!(a | c: 1)", "(a | c: 1)", "true", "false"),
    each("@for (a of §; track a.id) {}", "list | async", "$any([])"),
    each('<p *ngFor="let a of §; trackBy: b"></p>', "list", "$any([])"),
    each('<p *a (click)="§"></p>', "f(); g($event)", "null"),
    each('<input [disabled]="§" [(b)]="c" />', "a", "$any(true)", "$any(false)"),
    each("{{ (§ ? 'b' : 'c') | d }}", "a", "true", "false"),
    ['<p *ngIf="a &amp;&amp; b"></p>'],
  ]));

test("Angular's inline templates are mutated within their quotes", () => {
  const [text, ...results] = each(inline("'<p title=\\'b\\' (click)=\"§\"></p>'"), "f(\\'a\\')", "null");
  expect(collect(text).results).toEqual(results);
  expect(collect(inline("`@if (a) { ${b} }`")).results).toEqual([]);
  expect(collect(inline("`@if (a) {}`").replace("{ Component }", "{ Pipe as Component }")).results).toEqual(
    [],
  );
});

test("a template in another language is left alone", () => {
  const found = collect('<template lang="pug">p(v-if="a") {{ b + 1 }}</template>', { file: "a.vue" });
  expect(found).toMatchObject({ mutants: [], warnings: [] });
});

test("a template that cannot be read is named, and the script is still mutated", () => {
  const text = "<script>let a = b + c</script>{#if a}";
  const broken = collect(text, { file: "a.svelte" });
  expect(broken.warnings).toEqual([expect.stringContaining("a.svelte: its template is not mutated")]);
  expect(broken.results).toEqual([text.replace("+", "-")]);

  const root = mkdtempSync(join(tmpdir(), "bare-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const bare = collect(`${text}{/if}`, { file: "a.svelte", root });
  expect(bare.warnings).toEqual([expect.stringContaining("svelte/compiler cannot be found")]);
  expect(bare.checksums).toEqual(broken.checksums);
});

test.each([
  [
    "a.vue",
    vue('<p :class="{ red: a > 1 }" :style="b ? \'c\' : d" />'),
    vue('<p :class="{ hidden: a > 1 }" />'),
  ],
  ["a.svelte", '<p class="a {b ? 1 : 2}" class:red style:top={c + 1}></p>', "<p class:hidden={a}></p>"],
  [
    "a.html",
    '<p [class.red]="a" [ngClass]="{ b: c > 1 }" [style.top.px]="d ? 1 : 2"></p>',
    '<p [class.hidden]="a"></p>',
  ],
])("%s: styling is ignored, unless it hides", (file, styled, hiding) => {
  const { mutants, ignored } = collect(styled, { file });
  expect(mutants).toEqual([]);
  expect(new Set(ignored.map(({ reason }) => reason))).toEqual(
    new Set(["Only changes how something looks (noise filter: styling)"]),
  );
  expect(collect(hiding, { file }).mutants.map(({ mutator }) => mutator)).toContain("condition/true");
});

test.each([
  ["a.vue", vue, (code) => `@click="${code}"`],
  ["a.svelte", (markup) => markup, (code) => `onclick={${code}}`],
  ["a.html", (markup) => markup, (code) => `(click)="${code}"`],
  ["a.ts", (markup) => inline(`\`${markup}\``), (code) => `(click)="${code}"`],
])("%s: HTML comments disable", (file, wrap, on) => {
  const text = wrap(`<!-- mutest-disable-next-line template/* -- why -->
    <p
      ${on("a")}></p>
    <p ${on("b")}></p>
    <!-- mutest-disable --><p ${on("c")}></p><!-- mutest-enable --><p ${on("d")}></p>`);
  const { mutants, ignored } = collect(text, { file, ...only("template/*") });
  expect(mutants.map(({ start }) => text[start])).toEqual(["b", "d"]);
  expect(ignored.map(({ reason }) => reason)).toEqual([
    "Disabled by a comment: why",
    "Disabled by a comment",
  ]);
});

describe("a component", () => {
  const script = "<script setup>\nif (a) f();\n</script>\n";
  const text = script + vue('\n<p v-if="a" />\n<p v-if="a" @click="f" />\n');
  const file = "a.vue";

  test("keeps the checksums of its script, which are all that --disable 'template/*' leaves", () => {
    const { checksums } = collectSome(script, { file });
    expect(collect(text, { file, disable: ["template/*"] }).checksums).toEqual(checksums);
    const all = collect(text, { file }).checksums;
    expect(all.slice(0, checksums.length)).toEqual(checksums);
    expect(new Set(all).size).toBe(checksums.length + 5);
  });

  test("keeps those of its template when other markup comes and the quotes change", () => {
    const edited = text.replaceAll('"', "'").replace("<p", '<b v-show="c" />\n\n<p');
    expect(collect(edited, { file }).checksums).toEqual(
      expect.arrayContaining(collect(text, { file }).checksums),
    );
  });

  test("is narrowed to lines", () => {
    const { mutants } = collect(text, { file, lines: [{ first: 5, last: 5 }] });
    expect(mutants.map(({ replacement }) => replacement)).toEqual(["true", "false"]);
  });

  test("is generated as a whole", () => {
    expect(collect(text.replace("\n", "// @generated\n"), { file }).mutants).toEqual([]);
  });

  test("has findings that quote the template", () => {
    const { sources, mutants } = collect(text, { file, lines: [{ first: 5, last: 6 }] });
    const said = (status) =>
      findingsOf({ sources, mutants: mutants.map((mutant) => ({ ...mutant, status })) }).map((finding) =>
        gapsText(finding),
      );
    expect(said("survived").toSorted()).toEqual([
      "No test checks a case whose result depends on `a`.",
      expect.stringContaining("the effect of the handler `f`"),
    ]);
    expect(said("no-coverage")).toEqual(["No test loads this component."]);
  });
});

test.each([
  ["a.vue", vue('<p v-if="a" />')],
  ["a.html", "@if (a) {}"],
  ["a.ts", inline("`@if (a) {}`")],
])("%s: a template gets no probe and no switch", (file, text) => {
  const { sources, mutants } = collectSome(text, { file });
  const byFile = new Map([[file, sources[0]]]);
  const [warm, swap] = [prepareTexts(byFile, mutants), swapTexts(byFile, mutants)];
  expect(String(warm.instrumented.get(file))).toBe(text);
  for (const mutant of mutants) {
    expect(applyMutant(text, mutant)).toMatch(/true|false/);
    expect(warm.placed(mutant)).toMatchObject({ inTemplate: true, switch: undefined });
    expect(swap.placed(mutant)).toBeUndefined();
  }
});

test("an HTML file is a source only as the template of a source", () => {
  const component = (url) =>
    `import { Component } from "@angular/core"; @Component({ templateUrl: "${url}" }) class A {}`;
  const cwd = tempProject({
    "package.json": "{}",
    "src/a.ts": component("./views/a.html"),
    "src/a.spec.ts": component("host.html"),
    "src/views/a.html": "",
    "src/host.html": "",
    "src/index.html": "",
  });
  const filesOf = (...targets) =>
    resolveTargets(findProject(cwd), { cwd, targets }, silentLog).map(({ file }) => file);
  expect(filesOf()).toEqual(["src/a.ts", "src/views/a.html"]);
  expect(filesOf("src")).toEqual(["src/a.ts", "src/views/a.html"]);
  expect(filesOf("src/views/a.html:1")).toEqual(["src/views/a.html"]);
  expect(filesOf("!**/*.html")).toEqual(["src/a.ts"]);
  expect(() => filesOf("src/index.html")).toThrow("not a source file");
});
