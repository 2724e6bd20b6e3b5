import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { resolveOptions } from "../../src/config/resolve.ts";
import { objectOrigin } from "../../src/config/settings.ts";
import { encodeText } from "../../src/model/source.ts";
import { collectMutants } from "../../src/mutants/collect/collect.ts";
import { silentLog } from "../../src/util/log.ts";
import { writeFiles } from "../support/project.ts";
import { filterFor, tsconfig } from "./support.ts";

const size = `export function size(text?: string): number {
  if (text === undefined) return 0;
  return text.length;
}
`;
const guard = "if (text === undefined) return 0;";

describe.each([
  ["TypeScript 7", {}],
  ["ts-morph", { outFile: "out.js" }],
])("with %s", (compiler, options) => {
  const project = (files, more = {}) =>
    filterFor({ "tsconfig.json": tsconfig({ ...options, ...more }), ...files });

  test("reads a tsconfig, and a file that is not mutated, that were saved as UTF-16", async () => {
    const { check, said, root } = project({ "a.ts": 'import { take } from "./b";\ntake(1);' });
    writeFiles(root, {
      "tsconfig.json": encodeText(`// é\r\n${tsconfig(options)}`, "utf16le"),
      "b.ts": encodeText("export function take(count: number) {}", "utf16be"),
    });
    expect(await check("a.ts", "1", '""')).toMatch(/^a.ts:2: TS2345/);
    expect(said.filter((message) => message.startsWith("warn"))).toEqual([]);
  });

  test("is not held up by a file that the parser would never finish", async () => {
    const tangled = `export const b = ${"async(".repeat(100)}1${")".repeat(100)};`;
    const { check, said, root } = project({ "a.ts": size });
    writeFiles(root, { "b.ts": tangled });
    const answer = await check("a.ts", guard, "");
    expect([answer, said]).toEqual(
      compiler === "ts-morph"
        ? [undefined, [expect.stringMatching(/^warn: tsconfig.json cannot be used.*10 passes/)]]
        : [expect.stringContaining("TS18048"), []],
    );
  });

  test("answers in order, names a fallback once, and writes nothing", async () => {
    const { check, said, root } = project({ "a.ts": size, "b.ts": size }, { composite: true, outDir: "out" });
    const order = [];
    const answers = await Promise.all(
      [check("a.ts", guard, ""), check("a.ts", "0", "1"), check("b.ts", "0", '""')].map((answer, index) =>
        answer.finally(() => order.push(index)),
      ),
    );
    expect(answers).toEqual([
      "a.ts:3: TS18048: 'text' is possibly 'undefined'.",
      undefined,
      "b.ts:2: TS2322: Type 'string' is not assignable to type 'number'.",
    ]);
    expect(order).toEqual([0, 1, 2]);
    expect(said).toEqual(
      compiler === "ts-morph"
        ? [expect.stringMatching(/^info: TypeScript 7 refuses tsconfig.json.*outFile/)]
        : [],
    );
    expect(readdirSync(root).toSorted()).toEqual(["a.ts", "b.ts", "tsconfig.json"]);
  });

  test("counts only new errors, and none about unused or unreachable code", async () => {
    const text = `// 😀😀😀😀 é
      export const early: string = 1;
      export function f(used: number): number {
        const wrong: string = used, flag = true;
        // @ts-expect-error
        f("a");
        if (flag) return 10;
        return 20;
      }
      export const late: string = 2;`;
    const { check } = project(
      { "a.ts": text },
      { noUnusedLocals: true, noUnusedParameters: true, allowUnreachableCode: false },
    );
    expect(await check("a.ts", "10", "100000")).toBeUndefined();
    expect(await check("a.ts", "used,", "true,")).toBeUndefined();
    expect(await check("a.ts", "const wrong: string = used,", "const  wrong: string = 5,")).toBeUndefined();
    expect(await check("a.ts", "if (flag)", "if (true)")).toBeUndefined();
    expect(await check("a.ts", 'f("a");', ";")).toBeUndefined();
    expect(await check("a.ts", "20", '"20"')).toMatch(/^a.ts:8: TS2322/);
    expect(await check("a.ts", "20", "(")).toMatch(/^a.ts:8: TS1109/);
  });

  test("checks the dependants of an inferred type, through re-exports and past their own errors", async () => {
    const { check } = project({
      "a.ts": "export const limits = { max: 1 };\nexport function name() { return 'a'; }",
      "index.ts": 'export * from "./a"; export const broken: string = 1;',
      "use.ts": 'import { limits, name } from "./index";\nlimits.max;\nname().length;',
    });
    expect(await check("a.ts", "{ max: 1 }", "{}")).toMatch(/^use.ts:2: TS2339/);
    expect(await check("a.ts", "return 'a';", "")).toMatch(/^use.ts:3: TS2339/);
    expect(await check("a.ts", "1", "true")).toBeUndefined();
    expect(await check("a.ts", "1", "2")).toBeUndefined();
  });

  test("checks every file when a script changes a global's type", async () => {
    const { check } = project({ "a.ts": "var shared = { x: 1 };", "b.ts": "export const x = shared.x;" });
    expect(await check("a.ts", "{ x: 1 }", "{}")).toMatch(/^b.ts:1: TS2339/);
  });

  test("checks the given text, however it was saved and whatever is on disk by then", async () => {
    const saved = `// é😀\n${size}`.replaceAll("\n", "\r\n");
    const { check, root } = project({
      "a [é].ts": encodeText(saved, "utf16be"),
      "b.ts": encodeText(saved, "utf8-bom"),
      "base.json": tsconfig(options),
      "tsconfig.json": '\uFEFF{\r\n// a comment\r\n"extends": "./base.json",\r\n}',
    });
    writeFiles(root, { "b.ts": saved.replace(guard, " ".repeat(guard.length)) });
    for (const file of ["a [é].ts", "b.ts"]) {
      expect(await check(file, guard, "")).toContain(`${file}:4: TS18048`);
      expect(await check(file, "0", "1")).toBeUndefined();
    }
  });
});

test("leaves alone files that no tsconfig reaches, and components", async () => {
  const { check, said } = filterFor({
    "tsconfig.json": tsconfig({}, { files: ["main.ts"] }),
    "main.ts": 'import "./imported";',
    "imported.ts": size,
    "outside.ts": size,
    "App.vue": `<script lang="ts">${size}</script>`,
  });
  expect(await check("imported.ts", guard, "")).toMatch(/TS18048/);
  expect(await check("outside.ts", guard, "")).toBeUndefined();
  expect(await check("App.vue", guard, "")).toBeUndefined();
  expect(said).toEqual([]);
});

test("passes every mutant, in silence, where there is no tsconfig", async () => {
  const { check, said, root } = filterFor({ "a.ts": size });
  rmSync(join(root, "tsconfig.json"));
  expect(await check("a.ts", guard, "")).toBeUndefined();
  expect(said).toEqual([]);
});

test.each([
  ["does not parse", '{ "compilerOptions": { "strict": true '],
  ["extends a missing file", '{ "extends": "./missing.json", "compilerOptions": { "strict": true } }'],
])("warns once of a tsconfig that %s", async (_, text) => {
  const { check, said } = filterFor({ "tsconfig.json": text, "a.ts": size, "b.ts": size });
  expect(await check("a.ts", guard, "")).toBeUndefined();
  expect(await check("b.ts", guard, "")).toBeUndefined();
  expect(said).toEqual([expect.stringMatching(/^warn: tsconfig.json cannot be used/)]);
});

test("follows references to a file's own options, and to the projects that use it, with nothing built", async () => {
  const { check } = filterFor({
    "tsconfig.json": JSON.stringify({
      files: [],
      references: [{ path: "lib" }, { path: "tsconfig.app.json" }],
    }),
    "lib/tsconfig.json": tsconfig({ composite: true, outDir: "out", strict: false }),
    "lib/a.ts": `${size}export const limits = { max: 1 };`,
    "tsconfig.app.json": tsconfig({}, { include: ["app"], references: [{ path: "lib" }] }),
    "app/main.ts": `${size}import { limits } from "../lib/a";\nexport const max: number = limits.max;`,
  });
  expect(await check("app/main.ts", guard, "")).toMatch(/TS18048/);
  expect(await check("app/main.ts", "limits.max", "limits")).toMatch(/TS2322/);
  expect(await check("lib/a.ts", guard, "")).toBeUndefined();
  expect(await check("lib/a.ts", "{ max: 1 }", "{}")).toMatch(/^app\/main.ts:6: TS2339/);
});

test.each([
  ["5.9.3", undefined, expect.stringMatching(/TS2345/)],
  ["6.0.2", expect.stringMatching(/TS18048/), undefined],
])("takes the defaults of the project's TypeScript %s", async (version, ifStrict, ifAllTypes) => {
  const { check } = filterFor({
    "tsconfig.json": JSON.stringify({
      compilerOptions: { lib: ["es5"], typeRoots: ["node_modules/@types"] },
    }),
    "node_modules/typescript/package.json": JSON.stringify({ version }),
    "node_modules/@types/say/index.d.ts": "declare function say(text: string): void;",
    "a.ts": `${size}say("hello");`,
  });
  expect(await check("a.ts", guard, "")).toEqual(ifStrict);
  expect(await check("a.ts", '"hello"', "1")).toEqual(ifAllTypes);
});

test("counts the errors of declarations only where they are emitted", async () => {
  const files = { "a.ts": "export const a = 1;" };
  const isolated = tsconfig({ declaration: true, isolatedDeclarations: true });
  expect(await filterFor({ ...files, "tsconfig.json": isolated }).check("a.ts", "1", "1 + 1")).toMatch(
    /TS9010/,
  );
  expect(await filterFor(files).check("a.ts", "1", "1 + 1")).toBeUndefined();
});

test("loses nothing by leaving out the bodies of other functions", async () => {
  const { check } = filterFor({
    "a.ts": `let mode: "on" | "off" = "on";
      export function turnOff(): void { mode = "off"; /* long enough to leave out */ }
      export const isOn = (): boolean => { return mode === "on"; /* long enough */ };
      declare function pipe<A>(first: () => A, second: (value: A) => number): number;
      export const piped: number = pipe(
        () => { return { length: 1 }; /* long enough to leave out */ },
        (value) => { return [value].length + value.length; },
      );
      export function padding(): string {
        return "long enough to leave out";
      }
      export function last(): number { return 5; }`,
  });
  expect(await check("a.ts", '=== "on"', '=== "off"')).toBeUndefined();
  expect(await check("a.ts", "{ length: 1 }", "{}")).toMatch(/^a.ts:7: TS2339/);
  expect(await check("a.ts", "{ return 5; }", "{}")).toMatch(/^a.ts:12: TS2355/);
});

test("answers the same for mutants that are asked about together as for each alone", async () => {
  const text = `let count: number;
    export function set(): void { count = 1; }
    export function get(): number { return count + 1; }
    export function pick(value: string): string;
    export function pick(value: number): number;
    export function pick(value: string | number): string | number {
      return typeof value === "string" ? value.trim() : pick(String(value + 1));
    }
    export default function (text?: string): number { return text === undefined ? 0 : text.length; }
    declare function register(box: Box): void;
    export class Box {
      private items: string[] = [];
      add(item?: string): number {
        register(this);
        const wrong: string = this.items.length;
        if (item !== undefined && item.length > 0) this.items.push(item);
        return this.items.length;
      }
      first(): string { return this.items[0] ?? "none"; }
    }
    export const twice: (n: number) => number = (n) => { return n * 2; };
    export namespace inner { export function one(): number { return 1 + 0; } }`;
  const { filter, root } = filterFor({ "a.ts": text });
  const options = await resolveOptions(
    { enable: ["*"], disableFilter: ["*"] },
    objectOrigin(root, "test"),
    false,
  );
  const { mutants } = collectMutants(root, [{ file: "a.ts" }], options, silentLog);

  const together = await Promise.all(mutants.map((mutant) => filter.check(mutant)));
  const alone = [];
  for (const mutant of mutants) alone.push(await filter.check(mutant));
  expect(together).toEqual(alone);
  expect(together.filter(Boolean).length).toBeGreaterThan(10);
  expect(together.filter((error) => !error).length).toBeGreaterThan(10);
});
