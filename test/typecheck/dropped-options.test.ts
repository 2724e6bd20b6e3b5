import { expect, test } from "vitest";
import { filterFor, tsconfig } from "./support.ts";

const take = "export declare function take(count: number): void;";

test("TypeScript 7 checks a project that inherits options which it has dropped", async () => {
  const { check, said } = filterFor({
    "tsconfig.json": '{ "extends": "./config/base.json" }',
    "config/base.json": tsconfig({
      baseUrl: "../src",
      paths: { "@/*": ["lib/*"] },
      target: "es5",
      module: "commonjs",
      moduleResolution: "node",
      downlevelIteration: true,
      esModuleInterop: false,
      alwaysStrict: false,
      importsNotUsedAsValues: "remove",
    }),
    "node_modules/closed/package.json": '{ "exports": {} }',
    "node_modules/closed/inner.d.ts": take,
    "src/lib/b.ts": take,
    "src/a.ts": `import { take as aliased } from "@/b";
      import { take as based } from "lib/b";
      import { take as unexported } from "closed/inner";
      aliased(1); based(2); unexported(3);`,
  });
  for (const count of ["1", "2", "3"]) expect(await check("src/a.ts", count, '""')).toMatch(/TS2345/);
  expect(await check("src/a.ts", "1", "0")).toBeUndefined();
  expect(said).toEqual([]);
});

test("the older compiler takes over when the replacements bring an error", async () => {
  const { check, said } = filterFor({
    "tsconfig.json": tsconfig({ module: "commonjs", esModuleInterop: false }),
    "b.d.ts": "declare function take(count: number): void; declare namespace take {} export = take;",
    "a.ts": 'import * as take from "./b";\ntake(1);',
  });
  expect(await check("a.ts", "1", '""')).toMatch(/^a.ts:2: TS2345/);
  expect(said).toEqual([
    expect.stringMatching(/^info: TypeScript 7 refuses.*esModuleInterop.*a.ts:2: TS2349/),
  ]);
});
