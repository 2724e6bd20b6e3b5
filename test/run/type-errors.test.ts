import { expect, test } from "vitest";
import { mutestReport, tempProject } from "../support/project.ts";
import { tsconfig } from "../typecheck/support.ts";

const source = `export function label(value: string | string[]): string {
  return Array.isArray(value) ? value.join(" and ") : String(value);
}
export function first(value: string | string[]): string {
  return Array.isArray(value) ? value.slice(0, 1).join("") : String(value);
}
`;
const checks = `import { first, label } from "./label";
declare function it(title: string, body: () => void): void;
it("works", () => {
  if (label("tea") !== "tea" || first(["a", "b"]) !== "a") throw new Error("wrong");
});
`;

const project = (manifest, files = {}) =>
  tempProject({
    "package.json": JSON.stringify(manifest),
    "tsconfig.json": tsconfig({ module: "commonjs", outDir: "out", rootDir: "src", skipLibCheck: true }),
    "src/label.ts": source,
    "src/label.test.ts": checks,
    ...files,
  });

async function statusesIn(dir, ...args) {
  const only = ["--disable", "*", "--enable", "condition/false", "-j1"];
  const { mutants } = await mutestReport(dir, ["src/label.ts", ...only, ...args]);
  return mutants.map(({ status }) => status);
}

test("a mutant whose type errors are all in dead code is tested, and the cache keeps its verdict", async () => {
  const dir = project({ scripts: { test: "vitest run --globals" } });
  expect(await statusesIn(dir)).toEqual(["Survived", "Killed"]);
  expect(await statusesIn(dir)).toEqual(["Survived", "Killed"]);
  expect(await statusesIn(dir, "--exec", "exit 0")).toEqual(["CompileError", "CompileError"]);
});

test("it is skipped under ts-jest's diagnostics, whatever a run without the filter has cached", async () => {
  const dir = project({ scripts: { test: "jest" }, jest: { preset: "ts-jest" } });
  expect(await statusesIn(dir, "--no-typecheck")).toEqual(["Killed", "Killed"]);
  expect(await statusesIn(dir)).toEqual(["CompileError", "CompileError"]);
});

test("it is skipped where a build rejects it, even without a word", async () => {
  const dir = project(
    { scripts: { test: "node check.js" } },
    {
      "check.js": `require("node:child_process").execSync("tsc", { stdio: "ignore" });
        globalThis.it = (title, body) => body();
        require("./out/label.test.js");`,
    },
  );
  expect(await statusesIn(dir, "--engine", "swap")).toEqual(["CompileError", "CompileError"]);
});
