import { join } from "node:path";
import { SyntaxKind } from "ts-morph";
import { describe, expect, test } from "vitest";
import { replace } from "../../src/model/mutator.ts";
import { noiseFilters } from "../../src/mutants/noise/index.ts";
import { tempProject } from "../support/project.ts";
import { collect, collectSome, only } from "./support.ts";

const angular = 'import { Component, Input, input } from "@angular/core";';
const cn = 'import { cn } from "./utils";';
const vue = (script, markup) => `<script setup>${script}</script><template>${markup}</template>`;

/** Each case is some code, the mutator to run on it, and perhaps the file's name. */
const filters = {
  logging: {
    ignores: [
      [
        "function f() { const a = `b ${c + 1}`; logger.error(a); return d; } function g(a) { h(a); }",
        "literal/template",
      ],
      ['on(() => { const { a, b = "c" } = d; logger.info(a, b); });', "function/body"],
      ['function f() { return this.logger.warn({ a: "b" }); }', "literal/*"],
      ['console.log("a", b + 1);', "*"],
      ['this._issueLogger.info("a"); appLogger.warn(b + 1);', "*"],
      ['class A { b() { this.c(); } private c() { if (d) this.log.info("e"); } }', "statement/remove"],
      ["this.logger?.warn(`a`); request.log.info({ a }); debug('b'); LOG.error(1)", "*"],
      ['if (a > 1) { console.warn("b"); } else console.info("c");', "*"],
      ['void console.log("a"); $inspect(a); p.catch(() => console.error("a"))', "literal/string"],
      ["console.log(-a, !b);", "*"],
      ['verbose && console.log("a");', "*"],
      ['try {} catch (error) { console.error("a", error); }', "*"],
      ["switch (a) { default: console.log(a); break; }", "branch/case"],
      ['core.debug("a");', "*"],
      [
        'import { warning as w } from "@actions/core"; import * as c from "@actions/core"; w("a"); c.info(b);',
        "*",
      ],
      ['import pino from "pino"; const a = pino(), b = a.child(c); b.warn("d"); a.child(c).info("d");', "*"],
      ['const make = require("debug"), note = make(a); note("b");', "*"],
      ['import out from "../lib/logger.js"; out.error("a");', "*"],
      [
        'import { Logger } from "@nestjs/common"; class A { b = new Logger(); constructor(private c: Logger) { this.b.log("d"); this.c.setContext("e"); } }',
        "*",
      ],
    ],
    keeps: [
      ['function f() { const a = "b"; console.log(a); return { a }; }', "literal/string"],
      ['function f() { const a = save("b"); console.log(a); }', "literal/string"],
      ['function f() { const { a, c } = d ?? "b"; console.log(a); g(c); }', "literal/string"],
      ['function f() { const a = "b"; console.log(c = a); }', "literal/string"],
      ['function f() { using a = c["b"]; console.log(a); }', "literal/string"],
      ['export const a = "b"; console.log(a);', "literal/string"],
      ['function f() { return log("a"); }', "literal/string"],
      ["function f() { if (a) return console.log(a); g(); }", "branch/if"],
      ["x = Math.log(a + b) + log(a + b); log.push(1); xs.map((a) => log(a + b));", "*"],
      ["console.log(i++); console.log(await a);", "statement/remove"],
      [
        "function* f() { console.log(a, b = c); console.log(yield); console.log(delete a.b); console.log(--a); }",
        "statement/remove",
      ],
      ["if (a) console.log(a); else f();", "condition/*"],
      ["a && f(); save() && console.log(a); x = a && log(b);", "statement/remove"],
      ["x = a && log(b + c); log(b + c) && f()", "arithmetic/operator"],
      ["switch (a) { case 1: console.log(a); case 2: f(); }", "branch/case"],
      ['if (!save()) console.warn("a");', "condition/*"],
      ["if (a) { console.log(a); return; }", "branch/if"],
      [
        'import * as core from "@actions/core"; core.setFailed("a"); query.debug(true); toast.error("b");',
        "*",
      ],
      ['import pino from "pino"; const a = pino({ redact: ["b"] }); a.flush(); x = a.info("c");', "*"],
      ['import { error } from "./catalog"; import { b } from "./audit-log"; error("a"); b.info("c");', "*"],
    ],
  },
  "error-messages": {
    ignores: [
      ['function f() { const a = b ? "c" : "d"; throw new Error(`No ${a}`); }', "literal/*"],
      [
        'x = new Error("a"); x = TypeError(`a ${b.slice(1)}`); x = new RangeError(a ? "b" : "c")',
        "literal/*",
      ],
      ['x = new NotFoundException("No user"); x = new errors.HttpError(code, a ?? `No ${b}`);', "literal/*"],
      [
        'class A extends Error { constructor() { super("a"); } } class B extends A {} x = new B("b c");',
        "literal/*",
      ],
      ['class A extends HttpError { constructor() { super(code, "Not here"); } }', "literal/*"],
      ['throw fail({ code, message: "Not here" }); x = new AppError("找不到");', "literal/string"],
      ['import { error } from "@sveltejs/kit"; error(code, "Not here");', "literal/*"],
    ],
    keeps: [
      ['function f() { const a = "b c"; show(a); throw new Error(a); }', "literal/*"],
      ['function f() { const a = "CODE"; throw new HttpError(a); }', "literal/*"],
      ['x = new HttpError("NOT_FOUND"); x = new Errors("a"); x = new Error(a, { cause: "b" })', "*"],
      ['throw new Error("a");', "error/throw"],
      [
        'setError("Not here"); x = new Mail("Not here"); throw new HttpError({ code: "GONE", sql: "a b" });',
        "*",
      ],
      ['x = new QueryError(a, f("a b")); x = new AppError({ message: "a b" });', "literal/object"],
      ["x = new Error(`a ${count++}`)", "*"],
    ],
  },
  "framework-metadata": {
    ignores: [
      [
        'import { OpenAPIRegistry } from "@asteasolutions/zod-to-openapi"; const r = new OpenAPIRegistry(); r.registerPath({ path: "/a", tags: ["b"] });',
        "*",
      ],
      [
        'import { DocumentBuilder } from "@nestjs/swagger"; x = new DocumentBuilder().setTitle("a").addTag("b").build();',
        "literal/*",
      ],
      ['import docs from "swagger-jsdoc"; x = docs({ apis: ["a"] });', "literal/*"],
      [`${angular} @Component({ selector: "a", templateUrl: "./a.html", imports: [B] }) class A {}`, "*"],
      [`${angular} class A { @Input({ required: true }) b; c = input(d, { alias: "e" }); }`, "*"],
      [`${angular} @Component({ host: { "(click)": "a()" } }) class A {}`, "literal/string"],
      ['import * as ng from "@angular/core"; @ng.Pipe({ name: "a" }) class A {}', "*"],
      ['import { ApiProperty } from "@nestjs/swagger"; class A { @ApiProperty({ example: "a" }) b; }', "*"],
      ['Button.displayName = "Button";', "*"],
      ["const a = this.configService.get(b, { infer: true });", "*"],
      ['export const dynamic = "force-dynamic";', "*", "src/app/a/page.tsx"],
      ["export const ssr = false;", "*", "src/routes/+layout.ts"],
    ],
    keeps: [
      [
        'import { OpenAPIRegistry } from "@asteasolutions/zod-to-openapi"; const r = new OpenAPIRegistry(); const s = r.register("a", z.enum(["b"])); s.parse("c"); other.registerPath("d");',
        "literal/*",
      ],
      ['import { createRoute } from "@hono/zod-openapi"; x = createRoute({ path: "/a" });', "literal/*"],
      [
        `${angular} @Component({ providers: [{ provide: B, useFactory: () => true }] }) class A {}`,
        "literal/array",
      ],
      [`${angular} class A { @Input() b = "c"; d = input("e"); }`, "*"],
      ['import { Component } from "./own"; @Component({ name: "a" }) class A {}', "*"],
      [
        'import { Get, Module } from "@nestjs/common"; @Module({ controllers: [B] }) class A { @Get("a") @Roles("b") @MinLength(2) c; }',
        "*",
      ],
      ['user.displayName = "a"; x = cache.get(a, { infer: true }); export const dynamic = "a";', "*"],
      ['export const config = { matcher: "/a" }; const dynamic = "b";', "*", "app/page.tsx"],
    ],
  },
  styling: {
    ignores: [
      [
        'const a = <b className={c > 1 ? "red" : `grey ${d}`} style={{ margin: 2, display: "flex" }} />;',
        "*",
        "a.tsx",
      ],
      [
        'const a = <b className={"overflow-hidden disabled:opacity-0"} sx={{ overflow: "hidden" }} />;',
        "*",
        "a.tsx",
      ],
      [`${cn} const sizes = { s: "h-4" }, base = "p-2"; const a = cn(base, sizes[b], c && "red");`, "*"],
      [
        'function tone(a) { if (a) return "red"; return "grey"; } const b = <i class={tone(c)} />;',
        "*",
        "a.tsx",
      ],
      [
        'import { cva } from "class-variance-authority"; export const a = cva("p-2", { b: { c: "red" } });',
        "*",
      ],
      [
        'import styled from "styled-components"; export const A = styled.b`color: ${(p) => p.a && "red"};`;',
        "*",
      ],
      [vue("const look = computed(() => ({ red: a > 1 }));", '<b :class="look" />'), "*", "a.vue"],
      ['<script>const look = $derived(a ? "red" : "");</script><b class="p-2 {look}" />', "*", "a.svelte"],
    ],
    keeps: [
      [
        'x = <b className={c > 1 ? "hidden" : "block"} style={{ display: d ? "none" : "flex" }} />;',
        "*",
        "a.tsx",
      ],
      ['x = <b style={{ left: isOpen ? "0" : "-100%", background: `url(${a}.png)` }} />;', "*", "a.tsx"],
      ["x = <b className={f(a > 1) && styles.isHidden} style={{ opacity: a ? 1 : 0 }} />;", "*", "a.tsx"],
      [`${cn} const off = "pointer-events-none"; x = cn({ disabled: !a }, { [off]: !b }, c && off);`, "*"],
      [
        'import styled from "styled-components"; x = styled("a").attrs({ b: "c" })`display: ${(p) => p.a ? "none" : "flex"};`;',
        "*",
      ],
      [
        'const a = b > 1, c = "red"; export const d = "red"; x = <b className={f(a, c, d)} title={c} />;',
        "*",
        "a.tsx",
      ],
      ['x = <b className={`a${count++}`} title={"a"} />;', "*", "a.tsx"],
      ['function cn() {} x = cn("a"); x = { className: "Parser" }; const a = b, b = "c" + a;', "*"],
      [
        vue('const a = "red", b = c ? "none" : "";', '<b :class="a" :style="{ display: b }">{{ a }}</b>'),
        "*",
        "a.vue",
      ],
      ['<script>const a = b ? "c" : "";</script><b class:hidden={a} />', "*", "a.svelte"],
    ],
  },
  exhaustiveness: {
    ignores: [
      ['switch (a) { default: { const b: never = a; throw new Error("c"); } }', "*"],
      ['switch (a) { default: return assertNever(a, "b"); }', "*"],
      ["if (a); else throw new Error(`${a satisfies never}`);", "branch/else"],
      ['function fail(a: never) { throw new Error("b"); } switch (a) { default: fail(a); }', "*"],
    ],
    keeps: [
      ['switch (a) { default: throw new Error("b"); }', "*"],
      ["function f() { if (a) assertNever(a); return 1; }", "function/body"],
      ["function f(a: A) { const b: B = c + d; } function g(a?: never) { h(); } f(a + b);", "*"],
      ["const a: never = (b + c) as never; notUnreachable(); unreachableHosts();", "*"],
      ["function f(...a: never) { g(b as never); const c: never = d as never; }", "*"],
    ],
  },
  "in-source-tests": {
    ignores: [
      ["if (a && import.meta.vitest) b();", "*"],
      ['if (import.meta.vitest && a) { test("a", () => b(1)); }', "*"],
    ],
    keeps: [
      ["if (import.meta.vitest) {} else a();", "branch/else"],
      ["if (import.meta.vitest || a) b(); if (a && b) c();", "branch/if"],
    ],
  },
  generated: {
    ignores: [
      ["/**\n * Autogenerated by a tool\n */\na();", "*"],
      ["// This code is generated.\na();", "*"],
      ["// Do not edit: it is generated.\na();", "*"],
      ["// @generated\na();", "*"],
      ["// Generated by scripts/make-units.ts\na();", "*"],
      ["/* GENERATED FILE */\na();", "*"],
      ...[
        "routes.gen.ts",
        "src/__generated__/a.ts",
        "src/generated/a.ts",
        "_generated/a.ts",
        "generated.ts",
        "a_pb.ts",
      ].map((file) => ["a();", "*", file]),
      ["// Code generated by protoc. DO NOT EDIT.\na();", "*"],
      ["/* eslint-disable */\n/**\n * This file was automatically generated.\n */\na();", "*"],
    ],
    keeps: [
      ["// Checks generated ids.\na(); // @generated", "*"],
      ["// Auto-generated ids are checked here.\na();", "*"],
      ["/** Generated by the server. */\na();", "*"],
      ["// Checks the ids that are\n// generated by Postgres.\na();", "*"],
      ...["generated-ids.ts", "is-generated.ts", "generator/a.ts"].map((file) => ["a();", "*", file]),
    ],
  },
  "types-only": {
    ignores: [["if (a) { type B = C; }", "branch/if"]],
    keeps: [["if (a) { type B = C; d(); }", "branch/if"]],
  },
  equivalent: {
    ignores: [
      ["x = a * 1; x = a / 1; x = a << 0", "arithmetic/*"],
      ["x = a ** 1; x = a >> 0", "arithmetic/*"],
      ["0 >= a.length", "expression/comparison"],
      ["function f() { if (a) b(); else return; }", "branch/else"],
      ["function f() { return; }", "function/body"],
      ["x *= 1", "arithmetic/assignment"],
      ["a.length > 0; 0 < a.length; a.length <= 0", "expression/comparison"],
      ["switch (a) { default: { b(); break; } }", "branch/fallthrough"],
      ["function f() { a(); if (b) return; } for (;;) { if (a) { continue; } }", "branch/if"],
      ["async function f() { return await a; } g = async () => await b", "async/await"],
      ["useEffect(f, [])", "literal/array"],
    ],
    keeps: [
      ["x = 1 / a; x = a % 1; x = a + 0; x = a >>> 0", "arithmetic/*"],
      ["a.length >= 0; a.length > 1; a?.length > 0; a.b > 0", "expression/comparison"],
      ["switch (a) { case 1: break; default: { break; } b(); }", "branch/fallthrough"],
      ["function f() { if (a) return; for (;;) { if (b) return; } }", "branch/if"],
      [
        "async function f() { try { return await a; } catch {} } async function g() { using b = c; return await d; }",
        "async/await",
      ],
      ["0 < a.b; 1 < a.length; 0 > a.length", "expression/comparison"],
      ["function f() { if (a) return b; } function g() { if (a) { return; function h() {} } }", "branch/if"],
      ["l: for (;;) for (;;) if (a) continue l; for (;;) { if (a) continue; b(); }", "branch/if"],
      ["async function f() { await a; for (b of c) return await d; }", "async/await"],
      ["f(a, []); useMemo([], a); useEffects(f, [])", "literal/array"],
      ["useEffect(f, [a]); useState([])", "literal/array"],
    ],
  },
};

describe.each(Object.entries(filters))("%s", (name, { ignores, keeps }) => {
  const others = noiseFilters.map((filter) => filter.name).filter((other) => other !== name);
  const using = (mutator, file) => ({
    file,
    disableFilter: others,
    ...(mutator === "*" ? {} : only(mutator)),
  });

  test.each(ignores)("ignores %s", (text, mutator, file) => {
    const { results, ignored } = collect(text, using(mutator, file));
    expect(results).toEqual([]);
    expect(ignored.length).toBeGreaterThan(0);
    for (const { reason } of ignored) expect(reason).toContain(`(noise filter: ${name})`);
    const unfiltered = collect(text, { ...using(mutator, file), disableFilter: ["*"] });
    expect(unfiltered.checksums).toEqual(ignored.map(({ checksum }) => checksum));
  });

  test.each(keeps)("keeps %s", (text, mutator, file) => {
    const { mutants, ignored } = collect(text, using(mutator, file));
    expect(ignored).toEqual([]);
    expect(mutants.length).toBeGreaterThan(0);
  });
});

describe("redundant", () => {
  const skippers = ["branch/if", "branch/else", "branch/case", "statement/remove", "condition/false"];
  const options = only(...skippers, "loop/body", "function/body", "error/*");
  const mutatorsOf = (mutants) => mutants.map(({ mutator }) => mutator);

  test.each([
    ["if (a) { f(); }", "branch/if", ["condition/false", "statement/remove"]],
    ["if (a.b > c) { f() }", "branch/if", ["condition/false", "statement/remove"]],
    ["if (a) { throw b; }", "branch/if", ["condition/false", "error/throw"]],
    ["if (a) { if (b) f(); }", "branch/if", ["condition/false", "condition/false", "branch/if"]],
    ["if (g()); else { f(); }", "branch/else", ["statement/remove"]],
    ["switch (a) { case 1: { f(); break; } }", "branch/case", ["statement/remove"]],
    ["function g() { f(); }", "statement/remove", ["function/body"]],
    ["for (a of b) { f(); }", "statement/remove", ["loop/body"]],
    ["try { f(); } catch {}", "statement/remove", ["error/try"]],
    ["try {} catch { throw a; }", "error/throw", ["error/catch"]],
    ["try {} finally { f(); }", "statement/remove", ["error/finally"]],
    ["function g(): A { if (a) return b; return c; }", "branch/if", ["condition/false"]],
    ["function g() { if (a) return; return c; }", "branch/if", ["condition/false"]],
  ])("%s keeps its %s mutant", (text, mutator, others) => {
    const { mutants, ignored, checksums } = collect(text, options);
    const { checksum } = mutants.find((each) => each.mutator === mutator);
    expect(mutatorsOf(ignored)).toEqual(others);
    for (const { reason } of ignored)
      expect(reason).toBe(`Behaves like the ${mutator} mutant ${checksum} (noise filter: redundant)`);
    expect(collect(text, { ...options, disableFilter: ["redundant"] }).checksums.sort()).toEqual(
      [...checksums, ...ignored.map((each) => each.checksum)].sort(),
    );
  });

  test.each([
    "if (g()) f();",
    "if (a++) f();",
    "if (g`a`) f();",
    "if (a) f(); else g();",
    "if (g()) { f(); h(); }",
    "switch (a) { case 1: f(); case 2: g(); h(); break; }",
    "b: switch (a) { case 1: f(); break b; }",
    "function g() { if (a) return b; return c; }",
    "function g(): A | undefined { if (a) return b; f(); }",
    "function* g() { if (a) yield b; f(); }",
  ])("keeps all of %s", (text) => expect(collectSome(text, options).ignored).toEqual([]));

  test("only a mutant that is in the run stands in for another", () => {
    const text = "if (\n  a\n) {\n  f();\n}";
    expect(mutatorsOf(collect(text, only("statement/remove")).mutants)).toEqual(["statement/remove"]);
    const { mutants } = collect(text, { ...options, lines: [{ first: 2, last: 2 }] });
    expect(mutatorsOf(mutants)).toEqual(["condition/false"]);
  });

  test("one blacklist entry covers the mutants that it stands in for", () => {
    const text = "if (a) { f(); }";
    const root = tempProject({ list: collectSome(text, options).checksums.join("\n") });
    expect(collect(text, { ...options, root, blacklist: [join(root, "list")] }).mutants).toEqual([]);
  });
});

test("of a list of classes, only the one that hides keeps its mutants", () => {
  const { results } = collect(`${cn} x = cn("p-2", a && "hidden", b && "red")`, only("literal/string"));
  expect(results).toEqual([`${cn} x = cn("p-2", a && "", b && "red")`]);
});

test("loggingCalls takes the place of the built-in names", () => {
  const text = "console.log(a); audit.note(a);";
  expect(collect(text, { loggingCalls: ["audit.*"] }).results).toEqual(["; audit.note(a);"]);
  expect(collect(text, { loggingCalls: [] }).results).toHaveLength(2);
  expect(collect('import a from "consola"; a.info(b);', { loggingCalls: [] }).results).toHaveLength(1);
});

test("a custom mutator's edit of a type is ignored", () => {
  const mutate = (node) => ["a", "a as C", "c as B"].map((text) => replace(node, text));
  const mutators = [{ name: "my/cast", description: "", kinds: [SyntaxKind.AsExpression], mutate }];
  expect(collect("x = a as B", { mutators, ...only("my/cast") }).results).toEqual(["x = c as B"]);
});

test("an unknown filter is a usage error that lists the names", () => {
  expect(() => collect("a();", { disableFilter: ["logs"] })).toThrow(/no filter is named "logs".*logging/);
});
