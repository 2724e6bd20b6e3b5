import { expect, test } from "vitest";
import { loadsUnnamed, scanModule } from "../../src/worker/import-scan.ts";
import { mayName } from "../../src/worker/related.ts";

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
  `<script lang="ts" src="./a"></script>`,
])("an import is found in %j", (text) => {
  expect(scanModule(text, true)).toMatchObject({
    imports: [{ specifier: "./a", mayBeText: false }],
    isOpen: false,
  });
});

test("types are no imports, and an import in a comment need not resolve", () => {
  const text = `import type { A } from "./a";\nexport type * from "./b";\n/**\n * import c from "c";\n * require(d)\n */`;
  expect(scanModule(text)).toEqual({
    imports: [{ specifier: "c", mayBeText: true }],
    paths: [],
    isOpen: false,
  });
});

test.each([`it('differs from "a"', run);`, 'it("reads from `a`", run);', `render(<script src="a" />);`])(
  "what only looks like an import need not resolve: %s",
  (text) => expect(scanModule(text).imports).toEqual([{ specifier: "a", mayBeText: true }]),
);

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
  `import { execa } from "execa";`,
  `import { createRequire } from "module";`,
])("a module may use any file when it has %j", (text) => {
  expect(scanModule(text).isOpen).toBe(true);
});

test.each([
  `import Link from "next/link";`,
  `import { test } from "vitest";`,
  `Array.from("abc"); required(x);`,
])("but not for %j", (text) => expect(scanModule(text).isOpen).toBe(false));

test.each([
  ["./routes", true],
  ["../src/routes/users.js", true],
  ["src/**/*.ts", true],
  ["**/*.ts", true],
  ["./routes/${name}.ts", true],
  ["./styles/main.css", false],
  ["application/json", false],
  ["src/routes/user", false],
])("the string %s may name a target: %s", (path, expected) => {
  expect(scanModule(`load("${path}"); declare module "../x" {} accept("*/*", "./", "*/");`).paths).toEqual([
    path,
  ]);
  expect(mayName(["app/src/routes/users.ts"], path, "app/src/main.ts")).toBe(expected);
});

test.each([
  [`module.exports = (name) => require(process.cwd() + name);`, true],
  [`export const lazy = (route) => import(route.module);`, false],
  [`const { spawn } = require("child_process");`, true],
  [`module.exports = require("./lib/index.js");`, false],
])("a dependency %j loads what it does not name: %s", (text, expected) => {
  expect(loadsUnnamed(text)).toBe(expected);
});
