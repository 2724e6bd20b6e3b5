import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { fixture, tempProject } from "../support/project.ts";
import { annotatedVerdicts, runners } from "../support/runners.ts";

async function expectAnnotated(dir, args = ["src"]) {
  const run = await annotatedVerdicts(dir, args);
  expect(Object.keys(run.expected)).not.toEqual([]);
  expect(run.actual).toEqual(run.expected);
  return run;
}

const project = (files) => tempProject({ "package.json": runners.vitest["package.json"], ...files });
const fill = `export function fill(list: number[]): number[] {
  list.push(1); // Killed
  list.sort(); // Survived
  return list;
}`;

test("keeps the project's config, leaves out coverage and the linter, and writes no snapshot", async () => {
  const dir = fixture("vitest-config");
  const snapshot = () => readFileSync(join(dir, "test/__snapshots__/snapshots.test.ts.snap"), "utf8");
  const before = snapshot();
  const { stderr } = await expectAnnotated(dir);
  expect(stderr).toMatch(/Left out.*eslint/);
  expect(stderr).not.toMatch(/swap|new process/);
  expect(snapshot()).toBe(before);
});

broadTest(
  "runs React, Vue and Svelte components in jsdom without a new process for each mutant",
  async () => {
    const { stderr } = await expectAnnotated(fixture("vitest-ui"));
    expect(stderr).not.toMatch(/swap|new process/);
  },
);

test("what the project tells a dependency does not outlive a mutant", async () => {
  const dir = project({
    "node_modules/settings/package.json": `{ "name": "settings", "type": "module", "main": "index.js" }`,
    "node_modules/settings/index.js": `export const settings = new Map(); globalThis.polyfilled = true;`,
    "src/configure.ts": `import { settings } from "settings";\nsettings.set("locale", "fr"); // Killed\n`,
    "configure.test.ts": `import { expect, test } from "vitest";
      import { settings } from "settings";
      import "./src/configure.ts";
      test("is configured", () => expect([settings.get("locale"), polyfilled]).toEqual(["fr", true]));`,
  });
  const { stderr } = await expectAnnotated(dir);
  expect(stderr).not.toContain("swap");
});

broadTest("code that a dependency keeps from an earlier run is not what gets tested", async () => {
  const dir = project({
    "node_modules/once/package.json": `{ "name": "once", "type": "module", "main": "index.js" }`,
    "node_modules/once/index.js": `let kept; export const once = (fn) => (kept ??= fn);`,
    "src/fill.ts": fill,
    "fill.test.ts": `import { expect, test } from "vitest";
      import { once } from "once";
      import { fill } from "./src/fill.ts";
      test("fills", () => expect(once(fill)([])).toEqual([1]));`,
  });
  const { stderr } = await expectAnnotated(dir);
  expect(stderr).not.toContain("swap");
});

test.each([
  [
    "calls",
    `import { fill } from "./src/fill.ts"; export default () => void (process.env.FILLED = fill([]).join());`,
    "",
    "process.env.FILLED",
  ],
  [
    "builds",
    `import { readFileSync, writeFileSync } from "node:fs";
     export default () => writeFileSync("built.ts", readFileSync("src/fill.ts"));`,
    `import { fill } from "./built.ts";`,
    "fill([]).join()",
  ],
])("a source that the global set-up %s goes through swap", async (_, setup, imports, value) => {
  const dir = project({
    "vitest.config.js": `export default { test: { globalSetup: "setup.ts" } };`,
    "setup.ts": setup,
    "src/fill.ts": fill,
    "fill.test.ts": `import { expect, test } from "vitest"; ${imports} test("fills", () => expect(${value}).toBe("1"));`,
  });
  const { stderr } = await expectAnnotated(dir);
  expect(stderr).toContain("2 mutants cannot be decided warm");
});

broadTest("a config that the warm engine cannot follow falls back to swap, and says why", async () => {
  const dir = project({
    "vitest.config.js": `export default { test: { onUnhandledError: () => false } };`,
    "src/fill.ts": fill,
    "fill.test.ts": `import { expect, test } from "vitest"; import { fill } from "./src/fill.ts";
      test("fills", () => expect(fill([])).toEqual([1]));`,
  });
  const { stderr } = await expectAnnotated(dir);
  expect(stderr).toMatch(/engine swap[^]*which unhandled errors count/);
});

broadTest(
  "a fixture of the worker is torn down after each run, and a dependency's mock starts each run unused",
  async () => {
    const dir = project({
      "node_modules/spied/package.json": `{ "name": "spied", "type": "module", "main": "index.js" }`,
      "node_modules/spied/index.js": `export const spy = globalThis.vi.fn();`,
      "vitest.config.js": `export default { test: { globals: true } };`,
      "src/fill.ts": fill,
      "fill.test.ts": `import { spy } from "spied";
      import { fill } from "./src/fill.ts";
      const withList = test.extend({
        list: [async ({}, use) => {
          const list = [];
          await use(list);
          if (list.length === 0) throw new Error("It is empty.");
        }, { scope: "worker" }],
      });
      withList("fills", ({ list }) => {
        spy(fill(list));
        expect(spy).toHaveBeenCalledTimes(1);
      });`,
    });
    // Whether Vitest counts the teardown's error is a matter of timing, so the plain command must say.
    const { actual, stderr } = await annotatedVerdicts(dir, ["src"]);
    expect(actual["src/fill.ts:3"]).toBe("Survived");
    expect(stderr).toContain("1 mutant cannot be decided warm");
    expect(stderr).not.toContain("new process");
  },
);

test("a package's plugin that goes by the form of the code gets each edit as it is written", async () => {
  const dir = project({
    "vitest.config.js": `import strip from "./strip.mjs"; export default { plugins: [strip] };`,
    "strip.mjs": `export default { ["name"]: "strip", transform: (code, id) =>
      id.endsWith("fill.ts") ? (code.includes("list.push(1)") ? code + ";" : code.replace("trace();", "")) : undefined };`,
    "src/fill.ts": `export const calls: number[] = [];
const trace = () => calls.push(1);
export function fill(list: number[]) {
  list.push(1); // Killed: the plugin then strips the next call
  trace(); // Killed
}`,
    "fill.test.ts": `import { expect, test } from "vitest"; import { calls, fill } from "./src/fill.ts";
      test("traces", () => { fill([]); expect(calls).toHaveLength(1); });`,
  });
  const { stderr } = await expectAnnotated(dir, ["src", "-j", "1"]);
  expect(stderr).not.toMatch(/swap|new process/);
});

test("each mutant goes through a plugin whose output depends on the code", async () => {
  const dir = project({
    "vitest.config.js": `export default { plugins: [{
      name: "count",
      transform: (code, id) => id.endsWith("fill.ts") ? code.replace("PUSHES", code.split(".push(").length - 1) : undefined,
    }] };`,
    "src/fill.ts": `export const pushes = PUSHES;\n${fill}`,
    "fill.test.ts": `import { expect, test } from "vitest"; import { fill, pushes } from "./src/fill.ts";
      test("counts", () => { fill([]); expect(pushes).toBe(1); });`,
  });
  const { stderr } = await expectAnnotated(dir, ["src", "-j", "1"]);
  expect(stderr).not.toMatch(/swap|new process/);
});
