import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { startWorker } from "../support/native-worker.ts";
import { repo } from "../support/project.ts";

const bin = join(repo, "fixtures/node_modules/mocha/bin/mocha.js");
const esm = { "package.json": '{ "type": "module" }' };
const late = `it("a", () => { setTimeout(() => { throw new Error("late"); }, 40); });`;

async function expectAsPlain(cases, args = []) {
  const worker = await startWorker("mocha", { "test/a.js": "" }, { args });
  const [warm, plain] = [{}, {}];
  for (const [name, text] of Object.entries(cases)) {
    warm[name] = (await worker.run({ "test/a.js": text })).passed;
    plain[name] = !(await execa("node", [bin, ...args], { ...worker.options, reject: false })).failed;
  }
  expect(warm).toEqual(plain);
  return warm;
}

test("a run passes exactly when Mocha exits with 0", async () => {
  const results = await expectAsPlain({
    late,
    throwsOnLoad: `throw new Error("no");`,
    afterHook: `it("a", () => {}); after(() => { throw new Error("no"); });`,
    rejection: `it("a", (done) => { Promise.reject(new Error("no")); setTimeout(done, 5); });`,
    doneTwice: `it("a", (done) => { done(); setTimeout(done, 5); });`,
    exitListener: `it("a", () => { process.on("exit", () => { throw new Error("no"); }); });`,
    exits: `it("a", () => process.exit(3));`,
    setsExitCode: `it("a", () => { process.exitCode = 1; });`,
    retried: `let n = 0; it("a", function () { this.retries(1); if (n++ === 0) throw new Error("no"); });`,
    only: `it.only("a", () => {}); it("b", () => { throw new Error("no"); });`,
  });
  expect(results).toMatchObject({ late: false, retried: true });
});

test("with --exit, what is left on the event loop does not count", async () => {
  const busy = `it("a", () => { setInterval(() => {}, 5); });`;
  expect(await expectAsPlain({ late, busy }, ["--exit"])).toEqual({ late: true, busy: true });
});

test("a test that waits for nothing is cut short", async () => {
  const worker = await startWorker("mocha", { "test/a.js": `it("a", (done) => {}).timeout(3_600_000);` });
  const reply = await worker.run();
  expect(reply.failures[0].message).toMatch(/Timeout of 3600000ms/);
});

test("the config's flags for Node hold, and no run meets what an earlier one has left", async () => {
  const worker = await startWorker("mocha", {
    ...esm,
    ".mocharc.cjs": `module.exports = { "node-option": ["import=./setup.js"] };`,
    "setup.js": `import { value } from "./value.js"; globalThis.fromSetup = value;`,
    "value.js": `export const value = 1, url = import.meta.url;`,
    "node_modules/polyfill/package.json": `{ "type": "module", "exports": "./index.js" }`,
    "node_modules/polyfill/index.js": `var Symbol; globalThis.loads = (globalThis.loads ?? 0) + 1;
        export const seen = { hooks: 0 }; beforeEach(() => { seen.hooks = 1; });`,
    "test/a.js": `import assert from "node:assert"; import { seen } from "polyfill"; import { url } from "../value.js";
        it("a", () => {
          const hooks = seen.hooks;
          seen.hooks = 0;
          assert.deepEqual([loads, hooks, globalThis.leak, url.endsWith("/value.js")], [1, 1, undefined, true]);
          globalThis.leak = true;
          assert.equal(fromSetup, 1);
        });`,
  });
  expect(await worker.run()).toMatchObject({ passed: true });
  const second = await worker.run();
  expect(second).toMatchObject({ passed: true, failures: [] });
  expect(second.inputs).toEqual(expect.arrayContaining(["setup.js", "value.js", "test/a.js"]));
  const third = await worker.run({ "value.js": `export const value = 2, url = import.meta.url;` });
  expect(third.failures).toMatchObject([{ message: "2 == 1" }]);
});

test("tells two tests with the same title apart, and goes on past an ignored failure", async () => {
  const worker = await startWorker(
    "mocha",
    { "test/a.js": `it("a", () => { throw new Error("first"); }); it("a", () => {});` },
    { args: ["--bail"] },
  );
  const { recording } = await worker.run({}, { limits: undefined, record: [] });
  const [first, second] = recording.tests.map(({ id }) => id);
  expect(second).not.toBe(first);
  expect(await worker.run({}, { ignore: [first] })).toMatchObject({ passed: true });
  expect(await worker.run()).toMatchObject({ failures: [{ test: first }] });
});

test("leaves to the swap engine what it cannot decide", async () => {
  const files = { "test/a.js": `it("a", () => process.exit(0));` };
  expect((await startWorker("mocha", files, { args: ["--pass-on-failing-test-suite"] })).unavailable).toMatch(
    /pass whatever/,
  );
  expect(
    (await (await startWorker("mocha", files)).run({}, { limits: undefined, record: [] })).error,
  ).toMatch(/process\.exit\(0\)/);
});
