import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { readExamples } from "../../src/cache/examples.ts";
import { inBreadth } from "../support/breadth.ts";
import { mutest, mutestReport, repo, tempProject, userEnv, writeFiles } from "../support/project.ts";
import { runners } from "../support/runners.ts";

const read = (dir, file) => readFileSync(join(dir, file), "utf8");
const some = [
  "--disable",
  "*",
  "--enable",
  "expression/comparison",
  "--enable",
  "statement/remove",
  "--enable",
  "regex/anchor",
];

const shop = {
  "src/shop.ts": `const CODE = /^sale/;
export const shipsFree = (total: number): boolean => total >= 50;
export const isCode = (text: string): boolean => CODE.test(text);
export function order(store: { rows: unknown[]; count: number; load(): Promise<symbol> }) {
  store.rows.push(Date.now());
  store.count += 1;
}
`,
  "src/unused.ts": `export const isLong = (text: string): boolean => text.length > 3;\n`,
  "test/setup.ts": "",
  "test/shop.test.ts": `import assert from 'node:assert'
import { it } from './kit.ts'
import { order, shipsFree } from '../src/shop.ts'

it('ships', () => {
\tassert.ok(shipsFree(100))
})

it('orders', () => {
\tconst store = { rows: [], count: 0, load: async () => Symbol() }
\torder(store)
})
`.replaceAll("\n", "\r\n"),
};

test.each(inBreadth(Object.keys(runners), ["jest"]))(
  "on %s, the suggested tests pass, kill their mutants, and are added once",
  async (runner) => {
    const dir = tempProject({
      ...runners[runner],
      ...shop,
      "test/shop.test.ts": `\uFEFF${shop["test/shop.test.ts"]}`,
    });
    const before = await mutestReport(dir, ["src/shop.ts", ...some]);
    expect(before.mutants.map(({ status }) => status).sort()).toEqual([
      "Survived",
      "Survived",
      "Survived",
      "Survived",
    ]);

    const shown = await mutest(dir, ["suggest"]);
    expect(shown.stdout).toContain("`shipsFree(50)` gives `true`; with the mutant, `false`.");
    expect(shown.stdout).toContain("which kill 4 of 4 undetected mutants");
    expect(read(dir, "test/shop.test.ts")).toBe(`\uFEFF${shop["test/shop.test.ts"]}`);
    expect((await mutest(dir, ["show"])).stdout.replace(/\s+/g, " ")).toContain(
      "`shipsFree(50)` gives `true`",
    );

    expect((await mutest(dir, ["suggest", "--write"])).exitCode).toBe(0);
    const written = read(dir, "test/shop.test.ts");
    expect(written).toContain("\tassert.strictEqual(shipsFree(50), true)\r\n");
    expect(written).toContain("\tassert.strictEqual(store.count, 1)\r\n");
    expect(written).toMatch(/^\uFEFFimport/);
    expect(written).not.toMatch(/[^\r]\n|\d{10}/);
    const lines = written.slice(1).split("\r\n").values();
    expect(
      shop["test/shop.test.ts"]
        .split("\r\n")
        .filter((line) => !Array.from({ length: 99 }).some(() => lines.next().value === line)),
    ).toEqual([]);

    await mutest(dir, ["suggest", "--write"]);
    expect(read(dir, "test/shop.test.ts")).toBe(written);
    writeFiles(dir, { "src/other.ts": "" });
    expect((await mutest(dir, ["suggest", "--write"])).stderr).toContain("The tests kill 4 of them by now.");
    expect(read(dir, "test/shop.test.ts")).toBe(written);
    expect((await mutestReport(dir, ["--survivors"])).mutants.map(({ status }) => status)).toEqual(
      Array(4).fill("Killed"),
    );
  },
);

test("a source without tests gets a file, a mock gets its assertion, and no made-up call reaches a server", async () => {
  let connections = 0;
  const server = createServer((socket) => void (connections++, socket.destroy()));
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close());
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, module: "preserve", target: "es2022", types: [] },
    }),
    "src/unused.ts": `${shop["src/unused.ts"]}export function wipe(age: number): boolean {
  void fetch("http://127.0.0.1:${server.address().port}/");
  return age > 1;
}`,
    "src/mail.ts": `export function greet(mailer: { send(to: string): unknown }) {\n  mailer.send("ada");\n}`,
    "src/mail.test.ts": `import { expect, test, vi } from "vitest";
import { greet } from "./mail";

test("greets", () => {
  const send = vi.fn();
  greet({ send });
  expect(send).toBeDefined();
});
`,
  });
  await mutest(dir, some);
  expect((await mutest(dir, ["suggest", "ffffffffff"])).stderr).toMatch(
    /^error: No undetected mutant .* "ffffffffff"/,
  );
  await mutest(dir, ["suggest", "--write"]);
  expect(connections).toBe(0);
  expect(read(dir, "src/mail.test.ts")).toContain(
    "  greet({ send });\n  expect(send).toHaveBeenCalledTimes(1);\n});",
  );
  expect(read(dir, "src/unused.test.ts")).toMatch(
    /^import { expect, test } from "vitest";\nimport { isLong } from ".\/unused";\n\ntest\(.*\n  expect\(isLong\(".{3}"\)\).toBe\(false\);\n}\);\n$/,
  );
  const plain = await execa(join(dir, "../node_modules/.bin/vitest"), ["run"], {
    cwd: dir,
    env: userEnv({ NO_COLOR: "1" }),
    extendEnv: false,
  });
  expect(plain.stdout).toContain("3 passed");
});

test("examples of version 1 open", () => {
  const dir = tempProject({
    ".mutest/examples.json": readFileSync(join(repo, "test/frozen/examples-v1.json")),
  });
  expect(Object.values(readExamples(dir).examples)).toContainEqual(
    expect.objectContaining({ expression: "shipsFree(50)", original: "true", mutated: "false" }),
  );
});

test("a copy of a test with one value changed reaches what no made-up call can, and may expect an error", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, module: "preserve", target: "es2022", types: [] },
    }),
    "src/door.ts": `export class Log { lines: string[] = []; add(line: string) { this.lines.push(line); } }
export interface Guest { name: string; card: { state: "valid" | "lost"; isStaff?: boolean } }
export async function admit(log: Log, guest: Guest) {
  if (guest.card.state === "lost") throw new Error("The card is lost.");
  if (guest.card.isStaff) log.add("staff");
}`,
    "src/door.test.ts": `import { expect, test } from "vitest";
import { admit, type Guest, Log } from "./door";

const guest: Guest = { name: "Ada", card: { state: "valid" } };

test("admits", async () => {
  const log = new Log();
  await admit(log, guest);
  expect(log.lines).toEqual([]);
});
`,
  });
  const flags = ["--disable", "*", "--enable", "condition/false"];
  expect((await mutestReport(dir, flags)).mutants.map(({ status }) => status)).toEqual([
    "Survived",
    "Survived",
  ]);
  await mutest(dir, ["suggest", "--write"]);
  const written = read(dir, "src/door.test.ts");
  expect(written).toContain(`  await expect(
    admit(log, { ...guest, card: { ...guest.card, state: "lost" } }),
  ).rejects.toThrow("The card is lost.");`);
  expect(written).toContain("await admit(log, { ...guest, card: { ...guest.card, isStaff: true } });");
  expect((await mutestReport(dir, ["--survivors"])).mutants.map(({ status }) => status)).toEqual([
    "Killed",
    "Killed",
  ]);
});

test("no suggested test goes by the folder of the copy", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "src/depth.ts": `export const isDeep = (least: number): boolean => process.cwd().split("/").length >= least;`,
    "src/depth.test.ts": `import { test } from "vitest"; import { isDeep } from "./depth"; test("runs", () => { isDeep(0); });
const depths = [1, 2, 3, 4, 5, 6, 7, 8, 9];`,
  });
  await mutestReport(dir, ["--disable", "*", "--enable", "expression/comparison"]);
  expect((await mutest(dir, ["suggest"])).stdout).toContain("No test was found for the 1 undetected mutant");
});

test("in a file that Prettier has formatted, the new lines are formatted too", async () => {
  const before = `import {\n  expect,\n  test,\n} from "vitest";\nimport { isLong } from "./unused";\n\ntest("runs", () => {\n  isLong("");\n});\n`;
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    ".prettierrc": '{ "printWidth": 34 }',
    "src/unused.ts": shop["src/unused.ts"],
    "src/unused.test.ts": before,
  });
  await mutestReport(dir, ["--disable", "*", "--enable", "expression/comparison"]);
  await mutest(dir, ["suggest", "--write"]);
  expect(read(dir, "src/unused.test.ts")).toMatch(/expect\(isLong\("\w+"\)\)\.toBe\(\n/);
});
