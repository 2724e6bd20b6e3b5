import fc from "fast-check";
import { expect, test } from "vitest";
import { scanModule } from "../../src/runners/host/import-scan.ts";
import { mayName } from "../../src/runners/host/related.ts";

test.each([
  `import { a } from "./a";`,
  `import {\r\n  a,\r\n} from './a'`,
  `import\n  * as a from "./a";`,
  `import "./a";`,
  `export * from"./a"`,
  `import { type A, a } from "./a";`,
  `import type from "./a";`,
  `import a = require("./a");`,
  "const a = await import(/* @vite-ignore */ `./a`);",
  `import("./a", { with: { type: "json" } })`,
  `jest.requireActual<typeof x>("./a")`,
  `vi.mock("./a", () => ({}))`,
  `vi.mock(import("./a"))`,
  `/* one */ import a from "./a";`,
  `/* isn't */ import a from "./a";`,
  `import {\n  "it's" as a } from "./a";`,
  `export {} from "./a";`,
  "const quote = /`/; require('./a');",
])("an import is found in %j", (text) => {
  expect(scanModule("x.ts", text)).toMatchObject({ imports: ["./a"], paths: [] });
});

test.each([
  [
    `vi.mock("./a", async () => [await vi.importActual("./a"), await import("./b")]);`,
    { "./a": ["./a", "./a"], "./b": ["./a"] },
  ],
  [`jest.mock("./a", () => require("./b")); require("./b");`, { "./a": ["./a"] }],
  [`vi.mock(import("./a"), factoryFor(require("./b")));`, { "./a": ["./a"] }],
  [`import "./a"; vi.mock("./a");`, {}],
])("what only a mock loads in %j", (text, expected) => {
  expect(Object.fromEntries(scanModule("x.ts", text).inMocks ?? [])).toEqual(expected);
});

test("a specifier comes back whole, whatever is in it and before it", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), fc.string({ unit: "grapheme" }), (name, before) => {
      const text = `/* é😀 */ const a = ${JSON.stringify(before.replaceAll("/", ""))};\nimport ${JSON.stringify(`./${name}`)};`;
      expect(scanModule("x.js", text)).toEqual({ imports: [`./${name}`], paths: [] });
    }),
    { seed: 1 },
  );
});

test.each([
  `import type { A } from "./a";\nexport type * from "./b";`,
  `/**\n * import c from "c";\n * require(d), __dirname\n */`,
  `type A = typeof import("./a/b");`,
  `it('differs from "a"', run);`,
  'it("reads from `a`", run);',
  `render(<script src="a">isn't from "b"</script>);`,
])("there is no import in %j", (text) =>
  expect(scanModule("x.tsx", text)).toEqual({ imports: [], paths: [] }),
);

test("a pragma names a module, and a component's imports are in its scripts", () => {
  expect(scanModule("x.jsx", "/** @jsxImportSource preact */").imports).toEqual(["preact/jsx-runtime"]);
  const component = `<template><p>isn't from "b"</p></template><script setup lang="ts">import a from "./a b";</script>`;
  expect(scanModule("x.vue", component).imports).toEqual(["./a b"]);
});

test.each([
  ["x.vue", `<script lang="ts" src="./a"></script>`],
  ["x.svelte", `{#await import("./a")}{/await}`],
  ["x.js", "const a: ?number = 1;"],
  ["x.mdx", "text"],
])("%s may use any file when it is %j", (file, text) => expect(scanModule(file, text)).toBeUndefined());

test.each([
  "import(name)",
  "import(`./${name}.ts`)",
  `require("./" + name)`,
  `import(/* @vite-ignore */ name)`,
  "jest.requireActual(name)",
  `import.meta.glob("./*.ts")`,
  `new Worker(url)`,
  `load(__dirname)`,
  `import { fork } from "node:child_process";`,
  `const fs = require("fs/promises");`,
  `import { globby } from "globby";`,
  `import { resolve } from "node:path"; serve(resolve("src", "routes"));`,
  `import { createRequire } from "module";`,
])("a module may use any file when it has %j", (text) => {
  expect(scanModule("x.ts", text)).toBeUndefined();
});

test.each([
  `import Link from "next/link";`,
  `import { test } from "vitest";`,
  `Array.from("abc"); required(x);`,
])("but not for %j", (text) => expect(scanModule("x.ts", text)).toBeDefined());

test.each([
  ["./routes", true],
  ["../src/routes/users.js", true],
  ["src/**/*.ts", true],
  ["**/*.ts", true],
  ["./routes/${name}.ts", true],
  ["./styles/main.css", false],
  ["./my styles", false],
  ["application/json", false],
  ["src/routes/user", false],
])("the string %s may name a target: %s", (path, expected) => {
  expect(
    scanModule("x.ts", `load("${path}"); declare module "../x" {} accept("*/*", "./", "*/");`).paths,
  ).toEqual([path]);
  expect(mayName(["app/src/routes/users.ts"], path, "app/src/main.ts")).toBe(expected);
});
