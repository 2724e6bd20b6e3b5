// A mutant that its framework cannot compile would count as killed.
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { parseSync } from "oxc-parser";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { collect, everything } from "../mutants/support.ts";
import { repo, tempProject } from "../support/project.ts";

const require = createRequire(join(repo, "fixtures/package.json"));

const filled = (forms, part) =>
  fc
    .tuple(fc.constantFrom(...forms), part, part, part)
    .map(([form, ...parts]) => form.replaceAll("§", () => parts.pop()));

function expressions(atoms, forms) {
  const atom = fc.constantFrom(
    "a",
    "notes",
    "b.length",
    "f(1)",
    "c?.d",
    "'é😀'",
    "''",
    '"x"',
    "true",
    ...atoms,
  );
  const all = [
    "§",
    "!§",
    "(§||§)",
    "(§ &&\n§)",
    "(§ < §)",
    "(§>=§)",
    "(§ === §)",
    "(§ ? § : §)",
    "(§ ?? §)",
    "g(§, [§])",
    ...forms,
  ];
  return filled(all, filled(all, atom)).map((code) =>
    code.replace(/^\((.*)\)$/s, (all, inner) => (/[()]/.test(inner) ? all : inner)),
  );
}
const javascript = expressions(
  [
    "`t${a}`",
    "/^a+[\"']$/i.test(a)",
    "b.filter((x) => x > 1)",
    '"it\'s"',
    "a.trim()",
    "new RegExp('\\\\d+')",
  ],
  [
    "h({ k: {}, ...§ })",
    "h({k:{ l: § },...a})",
    "b.map((x) => { f(x); return §; })",
    "(§ + §)",
    "(§ as any)",
  ],
);
const angular = expressions(
  ["(a | async)", "(a | date: 'x' : (b | c))", "a!.b"],
  ["(§ | p: §)", "h({ k: § })"],
);

/** `«»` is an attribute's value in either quote, with or without entities. */
function markup(forms, code) {
  const spelt = ([form, expression, quote, hasEntities]) => {
    const escaped = hasEntities ? expression.replaceAll("&", "&amp;").replaceAll("<", "&lt;") : expression;
    const value = escaped.replaceAll(quote, quote === '"' ? "&quot;" : "&#39;");
    return form
      .replace(/«(.*)»/, (_, inner) => quote + inner.replace("§", () => value) + quote)
      .replace("§", () => expression);
  };
  const element = fc
    .tuple(
      fc.constantFrom(...forms),
      code,
      fc.constantFrom('"', "'"),
      fc.nat(3).map((n) => n === 0),
    )
    .map(spelt);
  return fc.array(element, { minLength: 1, maxLength: 3 }).map((all) => all.join("\né😀 &amp; "));
}

function compileVue(text) {
  const { parse, compileScript } = require("vue/compiler-sfc");
  const { descriptor, errors } = parse(text, { sourceMap: false });
  expect(errors).toEqual([]);
  const { content } = compileScript(descriptor, { id: "a", inlineTemplate: true, sourceMap: false });
  expect(parseSync("a.ts", content).errors).toEqual([]);
}

function compileAngular(text) {
  const { nodes, errors } = require("@angular/compiler").parseTemplate(text, "a.html");
  expect(errors).toBeNull();
  expect(nodes).not.toEqual([]);
}

function compileInline(text) {
  const tree = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest);
  expect(tree.parseDiagnostics).toEqual([]);
  compileAngular(tree.statements[1].modifiers[0].expression.arguments[0].properties[0].initializer.text);
}

const angularMarkup = markup(
  [
    "@if (§) { {{ z }} } @else if (y) {} @else {}",
    "@if (§; as x) { {{ x }} }",
    "@if (§) { {{ a.b }} }",
    "@for (x of §; track x) {} @empty {}",
    "<p *ngIf=«§ as x; else y»></p>",
    "<p *ngIf=a (click)=f() [hidden]=b>{{ a.b }}</p>",
    "<p *ngFor=«let x of §; index as i» (click)=«f(); a = !a»></p>",
    '<input [disabled]=«§» [(x)]="y">',
    '<p title=«a {{ § }}» [class.a]="b"></p>',
    "<p>&lt; {{ § }} &lt; {{ a ? 1 : 2 }}</p>",
  ],
  angular,
);
const component = (literal) =>
  `import { Component } from "@angular/core";\n@Component({ template: ${literal} }) class A {}`;

const frameworks = [
  [
    "a.vue",
    markup(
      [
        '<p v-if=«§» /><p v-else-if="a" /><p v-else />',
        '<p v-for=«(x, i) of §» :key="x" />',
        "<p @click.prevent=«§» />",
        "<p @click=«a = §; f()» />",
        "<p @click=«(x) => { f(§) }» />",
        "<p @click=«function (x) { return § }» />",
        "<input :disabled=«§» :hidden @input=f :title=a+1 />",
        "<p :class=«§» />",
        "<p>{{ § }}</p>",
      ],
      javascript,
    ).map((text) => `<script setup lang="ts">let a, b</script>\n<template>${text}</template>`),
    compileVue,
  ],
  [
    "a.svelte",
    markup(
      [
        "{#if §}a{:else if a}b{/if}",
        "{#each § as x, i (x)}{@const y = x > 1}<input bind:value={x.a} />{/each}",
        "<A onclick={§} {onkeyup} />",
        "<A on:click={() => { f(§) }} />",
        '<input disabled="{§}" {hidden} class:a />',
        "<p title='a {§}' style:top={a + 1}></p>",
        "<p>{§}</p>",
      ],
      javascript,
    ).map((text) => `<script lang="ts">let a, b</script>\n${text}`),
    (text) => require("svelte/compiler").compile(text, {}),
  ],
  ["a.html", angularMarkup, compileAngular],
  [
    "a.ts",
    fc
      .oneof(
        angularMarkup.map((text) => `\`${text}\``),
        angularMarkup.map((text) => JSON.stringify(text)),
      )
      .map(component),
    compileInline,
  ],
];

test.each(frameworks)("every mutant of %s compiles", (file, texts, compile) => {
  const root = tempProject();
  const numRuns = Number(process.env.TEMPLATE_RUNS ?? 25);
  let count = 0;
  const holds = (written, lineEnd, mark) => {
    const text = written.replaceAll("\n", lineEnd);
    try {
      compile(text);
    } catch {
      fc.pre(false);
    }
    const { results, checksums, warnings } = collect(mark + text, {
      file,
      root,
      ...everything,
      disable: file === "a.ts" ? ["literal/*"] : [],
    });
    expect(warnings).toEqual([]);
    expect(new Set(checksums).size).toBe(results.length);
    for (const result of results) expect(() => compile(result), result).not.toThrow();
    count += results.length;
  };
  fc.assert(fc.property(texts, fc.constantFrom("\n", "\r\n"), fc.constantFrom("", "\uFEFF"), holds), {
    seed: 25,
    numRuns,
    endOnFailure: true,
  });
  expect(count).toBeGreaterThan(2 * numRuns);
});
