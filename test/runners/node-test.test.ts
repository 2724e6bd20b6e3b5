import { execa } from "execa";
import { expect, test } from "vitest";
import { startWorker } from "../support/native-worker.ts";

const head = `import assert from "node:assert"; import { after, before, describe, mock, test } from "node:test";
  const no = () => { throw new Error("no"); };`;
const file = (text) => ({ "a.test.mjs": head + text });

async function expectAsPlain(cases, args = []) {
  const worker = await startWorker("node", file(""), { args });
  const [warm, plain] = [{}, {}];
  for (const [name, text] of Object.entries(cases)) {
    warm[name] = (await worker.run(file(text))).passed;
    plain[name] = !(await execa("node", ["--test", ...args], { ...worker.options, reject: false })).failed;
  }
  expect(warm).toEqual(plain);
  return warm;
}

test("a run passes exactly when node --test exits with 0", async () => {
  const results = await expectAsPlain({
    late: `test("a", () => { setTimeout(no, 40); });`,
    rejection: `test("a", () => { Promise.reject(new Error("no")); });`,
    throwsOnLoad: `test("a", () => {}); no();`,
    describeBody: `describe("a", no);`,
    describeBodyAfterTest: `describe("a", () => { test("b", () => {}); no(); });`,
    afterOfSuite: `describe("a", () => { after(no); test("b", () => {}); });`,
    beforeOfSuite: `describe("a", () => { before(no); test("b", () => {}); });`,
    rootAfter: `test("a", () => {}); after(no);`,
    suiteBefore: `describe("a", () => { before(no); test("b", () => {}); });`,
    subtest: `test("a", (t) => t.test("b", no));`,
    subtestNotAwaited: `test("a", (t) => { t.test("b", () => new Promise((done) => setTimeout(done, 20))); });`,
    todo: `test.todo("a", no); test.skip("b", no);`,
    onlyWithoutFlag: `test.only("a", () => {}); test("b", no);`,
    setsExitCode: `test("a", () => { process.exitCode = 1; });`,
    awaitsForEver: `test("a", () => {}); await new Promise(() => {});`,
    leavesMocks: `test("a", () => { mock.timers.enable(); mock.method(assert, "ok", no); });`,
    findsNoMocks: `test("a", async () => { assert.ok(Date.now()); await new Promise((done) => setTimeout(done, 1)); });`,
  });
  expect(results).toMatchObject({ late: false, todo: true, findsNoMocks: true });
});

test("passes on the runner's flags", async () => {
  const text = `test.only("a", () => { setInterval(() => {}, 5); }); test("b", no);`;
  expect(await expectAsPlain({ text }, ["--test-only", "--test-force-exit"])).toEqual({ text: true });
});

test("has a unit for each file that node --test finds", async () => {
  const files = { "a.test.js": "", "test/b.js": "", "src/c.js": "", "node_modules/d/d.test.js": "" };
  const { units } = await startWorker("node", files, { args: ["--test-reporter", "dot"] });
  expect(units).toEqual([{ id: "a.test.js" }, { id: "test/b.js" }]);
});

test("a test that waits for nothing is cut short", async () => {
  const worker = await startWorker("node", file(`test("a", () => new Promise(() => {}));`));
  const reply = await worker.run();
  expect(reply.passed).toBe(false);
});

test("tells two tests with the same title apart, and goes on past an ignored failure", async () => {
  const text = `describe("s", () => { test("a", (t) => t.test("sub", no)); test("a", () => {}); });`;
  const worker = await startWorker("node", file(text));
  const { recording } = await worker.run({}, { limits: undefined, record: [] });
  const [first, second] = recording.tests.map(({ id }) => id);
  expect(second).not.toBe(first);
  expect(await worker.run({}, { ignore: [first] })).toMatchObject({ passed: true });
  expect(await worker.run()).toMatchObject({ failures: [{ test: first, message: "no" }] });
});

test.each(["commonjs", "module"])(
  "with tsx, a %s project and its preloads are fresh in each run",
  async (type) => {
    const files = {
      "package.json": JSON.stringify({ type }),
      "setup.ts": `import { value } from "./value"; process.env.VALUE = String(value);`,
      "value.ts": "export const value: number = 1;",
      "a.test.ts": `${head} import { value } from "./value";
      test("a", () => assert.equal(process.env.VALUE! + value, "11"));`,
    };
    const options = {
      args: ["a.test.ts"],
      nodeArgs: ["--import=./setup.ts"],
      env: { NODE_OPTIONS: "--import tsx" },
    };
    const worker = await startWorker("node", files, options);
    expect(await worker.run()).toMatchObject({ failures: [] });
    const second = await worker.run({ "value.ts": "export const value: number = 2;" });
    expect(second.failures).toMatchObject([{ message: "'22' == '11'" }]);
    expect(second.inputs).toEqual(expect.arrayContaining(["setup.ts", "value.ts", "a.test.ts"]));
  },
);

test("a thread gets the preloads", async () => {
  const text = `import { once } from "node:events"; import { Worker } from "node:worker_threads";
    test("a", async () => assert.deepEqual(await once(new Worker("./thread.cjs"), "message"), [1]));`;
  const files = {
    "setup.cjs": "globalThis.ready = 1;",
    "thread.cjs": `require("node:worker_threads").parentPort.postMessage(globalThis.ready);`,
    ...file(text),
  };
  const worker = await startWorker("node", files, { nodeArgs: ["-r", "./setup.cjs"] });
  expect(await worker.run()).toMatchObject({ failures: [] });
});
