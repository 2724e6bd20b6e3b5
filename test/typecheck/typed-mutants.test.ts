import { expect, test } from "vitest";
import { mutest, mutestReport, tempProject } from "../support/project.ts";

const project = (source, body) =>
  tempProject({
    "package.json": JSON.stringify({
      type: "module",
      scripts: { test: "node --import tsx --test a.test.ts" },
    }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, types: [] }, include: ["src"] }),
    "src/a.ts": source,
    "a.test.ts": `import test from "node:test"; import * as a from "./src/a.ts"; test("asserts nothing", () => { ${body} });`,
  });

test("a function whose plain mutants are all type errors is scored, and a gate fails if all were skipped", async () => {
  const dir = project(
    `type Access = "write" | "none";
export function access(role: "owner" | "guest"): Access {
  switch (role) { case "owner": return "write"; default: return "none"; }
}
const users = () => ({ all: Array.of("") as string[] });
export const count: number = users().all.length;`,
    'a.access("owner")',
  );
  const { mutants, exitCode } = await mutestReport(dir, ["--min-score", "100%"]);
  expect(exitCode).toBe(1);
  expect(mutants).toContainEqual(expect.objectContaining({ replacement: '"none"', status: "Survived" }));
  expect(
    mutants.filter(({ mutatorName }) => mutatorName === "function/empty-result").map(({ status }) => status),
  ).toEqual(["Survived", "Killed"]);

  const skipped = await mutest(dir, ["--min-score", "1%", "--disable", "*", "--enable", "function/body"]);
  expect([skipped.exitCode, skipped.stderr]).toEqual([
    1,
    expect.stringContaining("All the mutants were skipped"),
  ]);
});

test("`?.` is mutated only where its value may be nullish", async () => {
  const dir = project(
    `export function f(a: { b: string } | undefined, c: string, d: any, list: string[]) {
  const [first] = list;
  return [
    c?.length, // CompileError
    a?.b?.length, // CompileError
    d?.e, // NoCoverage
    list[0]?.length, // NoCoverage
    first?.length, // NoCoverage
  ];
}`,
    "",
  );
  const { mutants } = await mutestReport(dir, ["--disable", "*", "--enable", "expression/optional-chain"]);
  expect(mutants.map(({ status }) => status)).toEqual(
    mutants.map(({ original }) => original.split("// ")[1]),
  );
  expect(mutants.filter(({ statusReason }) => statusReason?.includes("cannot be null"))).toHaveLength(2);
});
