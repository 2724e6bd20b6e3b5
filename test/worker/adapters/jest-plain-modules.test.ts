import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { startWorker } from "../../support/native-worker.ts";
import { repo } from "../../support/project.ts";

const dependencies = {
  counter: "let count = 0; exports.next = () => ++count;",
  outer: `exports.inner = require("inner"); exports.later = () => require("counter");`,
  inner: `module.exports = { name: "real", parent: module.parent.filename, paths: module.parent["paths"] };`,
  handsOver: `const use = (load) => [load.resolve("inner"), load.main.filename]; module.exports = use(require);`,
  place: `module.exports = [this === exports, __filename, __dirname, module.loaded, () => new Error().stack];`,
  strict: `"use strict"; module.exports = (function () { return this; })();`,
  shadows: "const Map = 1; var Reflect; module.exports = [Map, Reflect, Array.of()];",
  usesJest: "module.exports = jest.fn();",
  script: "#!/usr/bin/env node\nmodule.exports = 1;",
  compiled: "module.exports = REPLACED;",
  broken: "module.exports = ;",
  throws: `throw new Error("As it loads.");`,
  aroundMock: `exports.seen = require("mocked");`,
  mocked: `exports.name = "real";`,
};

const tests = `
const inPackage = (name) => expect.stringMatching(new RegExp(name + ".index.js$"));
beforeEach(() => jest.resetModules().dontMock("inner"));

test("state is new in each run and registry, and shared within one", () => {
  expect([require("counter").next(), require("outer").later().next()]).toEqual([1, 2]);
  jest.isolateModules(() => expect(require("outer").later().next()).toBe(1));
  expect(require.cache[require.resolve("counter")].loaded).toBe(true);
});
test("its imports can be mocked", () => {
  jest.doMock("inner", () => "mock");
  expect(require("outer").inner).toBe("mock");
});
test("it gets a manual mock that is still loading", () => expect(require("mocked").seen.name).toBe("mock"));
test("it knows its parent", () => {
  const { parent, paths } = require("outer").inner;
  expect([parent, paths[0]]).toEqual([inPackage("outer"), expect.stringMatching(/outer.node_modules$/)]);
});
test("it can pass its require on", () => expect(require("handsOver")).toEqual([inPackage("inner"), __filename]));
test("it knows its place", () => {
  const [isThis, file, dir, loaded, stack] = require("place");
  expect([isThis, file, loaded]).toEqual([true, inPackage("place"), false]);
  expect(dir).toBe(require("path").dirname(file));
  expect(stack()).toContain(file + ":1:");
});
test("its names and its mode are its own, and its built-ins the realm's", () => {
  expect([require("strict"), ...require("shadows")]).toEqual([undefined, 1, undefined, expect.any(Array)]);
  expect(require("shadows")[2] instanceof Array).toBe(true);
});
test("it may need Jest", () => {
  expect([jest.isMockFunction(require("usesJest")), require("script"), require("compiled")]).toEqual([true, 1, 2]);
});
test("it may fail, again and again", () => {
  for (const _ of [1, 2]) {
    expect(() => require("broken")).toThrow("Unexpected token");
    expect(() => require("throws")).toThrow("As it loads.");
  }
});`;

test("dependencies behave in a worker as they do in a plain run", async () => {
  const jest = { transform: { compiled: "<rootDir>/compile.js" }, transformIgnorePatterns: [] };
  const worker = await startWorker("jest", {
    "package.json": JSON.stringify({ jest }),
    "compile.js": `exports.process = (text) => ({ code: text.replace("REPLACED", "2") });`,
    "__mocks__/mocked.js": `exports.name = "mock"; exports.seen = require("aroundMock").seen;`,
    "test/a.test.js": tests,
    ...Object.fromEntries(
      Object.entries(dependencies).map(([name, text]) => [`node_modules/${name}/index.js`, text]),
    ),
  });
  await execa(process.execPath, [join(repo, "fixtures/node_modules/jest/bin/jest.js")], worker.options);
  for (let run = 0; run < 2; run++) expect(await worker.run()).toMatchObject({ failures: [], testsRun: 9 });
});
