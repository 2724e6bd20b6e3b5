import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { fixture, mutest, tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";

const manifest = (script, jest) => JSON.stringify({ name: "fixture", scripts: { test: script }, jest });
const swc = { transform: { "\\.ts$": "@swc/jest" } };
const oneWorker = ["--concurrency", "1"];

/** Each trap is a function that is given a way to disarm it, and the tests that call it. */
function traps(cases) {
  const source = Object.entries(cases).map(
    ([name, [status]]) => `export function ${name}(disarm: () => void) {\n  disarm(); // ${status}\n}`,
  );
  const tests = Object.entries(cases).map(([name, [, body]]) => [
    `test/${name}.test.ts`,
    `import { ${name} } from "../src/traps";
     const armed = () => { let result = true; ${name}(() => (result = false)); return result; };
     ${body}`,
  ]);
  return { "src/traps.ts": source.join("\n"), ...Object.fromEntries(tests) };
}

const snapshots = `// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[\`a 1\`] = \`1\`;\n`;

test("a mutant is detected exactly when Jest would fail or hang", async () => {
  const dir = tempProject({
    "package.json": manifest("jest --runInBand", {
      projects: [
        { ...swc, testPathIgnorePatterns: ["InPage"] },
        { ...swc, testRegex: "InPage", testEnvironment: "jsdom" },
      ],
    }),
    "test/__snapshots__/obsolete.test.ts.snap": snapshots,
    ...traps({
      obsolete: ["Killed", `test("a", () => { if (!armed()) expect(1).toMatchSnapshot(); });`],
      unwritten: ["Killed", `test("a", () => { if (armed()) expect(1).toMatchSnapshot(); });`],
      noTests: ["Killed", `if (!armed()) test("a", () => {});`],
      retried: [
        "Survived",
        `jest.retryTimes(1); let n = 0; test("a", () => { if (armed()) expect(n++).toBe(1); });`,
      ],
      outOfRetries: ["Killed", `jest.retryTimes(1); test("a", () => expect(armed()).toBe(false));`],
      concurrent: [
        "Killed",
        `test.concurrent("a", async () => {}); test.concurrent("b", async () => expect(armed()).toBe(false));`,
      ],
      waits: ["Detected", `test("a", (done) => { if (!armed()) done(); }, 1e6);`],
      waitsInPage: ["Detected", `test("a", (done) => { if (!armed()) done(); }, 1e6);`],
      exitsBadly: ["Killed", `test("a", () => { try { if (armed()) process.exit(1); } catch {} });`],
      exitsWell: ["Survived", `test("a", () => { if (armed()) process.exit(0); });`],
      throwsLate: [
        "Killed",
        `test("a", () => { if (armed()) setTimeout(() => { throw new Error("late"); }, 900); });`,
      ],
      logsLate: ["Killed", `test("a", () => { if (armed()) setTimeout(() => console.log("late"), 900); });`],
      endsLate: ["Survived", `test("a", () => { if (armed()) setTimeout(() => {}, 900); });`],
      neverEnds: [
        "Detected",
        `test("a", () => { const again = () => setTimeout(again, 50); if (armed()) again(); });`,
      ],
      unreferenced: ["Survived", `test("a", () => { if (armed()) setInterval(() => {}, 50).unref(); });`],
    }),
  });

  const { expected, actual, stderr } = await annotatedVerdicts(dir, oneWorker);
  expect(actual).toEqual(expected);
  expect(stderr).not.toContain("swap");
});

test("ts-jest's diagnostics and inlined values count as they do in a plain run", async () => {
  const dir = fixture("jest-ts", {
    "src/sizes.ts": [
      "export const small = 1 + 1; // Killed",
      "export const unused = 2 + 1; // Survived",
    ].join("\n"),
    "src/size.ts": `import { small } from "./sizes";\nexport enum Size { Small = small }`,
    "src/first.ts": [
      "export function first(list: number[]): number {",
      "  let found: number;",
      "  found = 0; // Killed",
      "  while (true) {",
      "    list.sort(); // Survived",
      "    return list[0] ?? found;",
      "  }",
      "}",
      "export function never(): number {",
      "  let value: number;",
      "  value = 0; // Killed",
      "  value.toFixed(); // NoCoverage",
      "  return value;",
      "}",
    ].join("\n"),
    "test/first.test.ts": `import { first } from "@/first";
      import { Size } from "@/size";
      test("first", () => expect(first([Size.Small])).toBe(2));`,
  });
  const { expected, actual, stderr } = await annotatedVerdicts(dir, [
    ...oneWorker,
    "--enable",
    "arithmetic/*",
  ]);
  // A file that the report lacks is missing from both maps.
  expect(Object.keys(expected)).toHaveLength(6);
  expect(actual).toEqual(expected);
  expect(stderr).not.toContain("swap");
});

broadTest("a type error that ts-jest reports without any mutant ends the run", async () => {
  const dir = fixture("jest-ts", {
    "src/twice.ts": `export const name: number = "twice";\nexport const twice = (n: number) => n * 2;`,
    "test/twice.test.ts": `import { twice } from "@/twice";\ntest("twice", () => expect(twice(3)).toBe(6));`,
  });
  const { exitCode, stderr } = await mutest(dir, ["src/twice.ts:2", "--no-typecheck", ...oneWorker]);
  expect(stderr).toContain("TS2322");
  expect(exitCode).toBe(3);
});

broadTest("a test runner other than jest-circus is left to the swap engine", async () => {
  const dir = tempProject({
    "package.json": manifest("jest", { ...swc, testRunner: "./test/runner.js" }),
    "test/runner.js": `module.exports = require("jest-circus/runner");`,
    ...traps({ only: ["Killed", `test("a", () => expect(armed()).toBe(false));`] }),
  });
  const { expected, actual, stderr } = await annotatedVerdicts(dir, oneWorker);
  expect(actual).toEqual(expected);
  expect(stderr).toMatch(/swap engine is used: the tests run on .*runner\.js, not on jest-circus/);
});

test("a Babel plugin that goes by the form of the code gets each edit as it is written", async () => {
  const dir = tempProject({
    "package.json": manifest("jest"),
    "babel.config.json": JSON.stringify({ plugins: ["./count.js"] }),
    "count.js": `module.exports = ({ types }) => ({ visitor: { Identifier(path, { file }) {
      if (path.node.name === "PUSHES") path.replaceWith(types.numericLiteral(file.code.split("list.push(").length - 1));
    } } });`,
    "src/fill.js": `const own = (module.exports = { pushes: PUSHES, fill });
function fill(list) {
  list.push(1); // Killed
  list.sort(); // Survived
}`,
    "fill.test.js": `const { fill, pushes } = require("./src/fill.js"); test("counts", () => { fill([]); expect(pushes).toBe(1); });`,
  });
  const { actual, expected, stderr } = await annotatedVerdicts(dir, ["src", ...oneWorker]);
  expect([actual, stderr]).toEqual([expected, expect.not.stringContaining("swap")]);
});
