// The waits here last minutes, so a run that did not skip them would outlast its test.
import { once } from "node:events";
import { isBuiltin } from "node:module";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { testOf } from "../../src/runtime/core/test-id.ts";
import { startWorker } from "../support/native-worker.ts";

const minute = 60_000;
const file = "test/a.test.js";
const modules = ["assert", "child_process", "crypto", "fs", "http", "net", "worker_threads", "zlib"];
const head = `${modules.map((name) => `const ${name} = require("node:${name}");`).join("\n")}
const timers = require("node:timers/promises");
const minute = ${minute};
const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
const never = () => new Promise(() => {});
const listen = (server, at = 0) => new Promise((done) => server.listen(at, () => done(server.address().port)));
/** Fails if the clock jumps while the work is under way. */
async function beatsTimer(work) {
  let timer;
  const late = new Promise((_, fail) => (timer = setTimeout(fail, minute, new Error("The timer came first."))));
  try { await Promise.race([new Promise(work), late]); } finally { clearTimeout(timer); }
}`;

const vitest = (...args) => ({
  runner: "vitest",
  args: ["--globals", ...args],
  declare: "const check = (title, ms, body) => it(title, body, ms);",
  fake: ["vi.useFakeTimers()", "vi.useRealTimers().setSystemTime(0).useRealTimers()"],
});
const jest = (...args) => ({
  runner: "jest",
  args,
  declare: "const check = (title, ms, body) => it(title, body, ms);",
  fake: ["jest.useFakeTimers()", "jest.useRealTimers()"],
});
const setups = {
  Vitest: vitest(),
  Jest: jest(),
  Mocha: { runner: "mocha", declare: "const check = (title, ms, body) => it(title, body).timeout(ms);" },
  "node:test": {
    runner: "node",
    args: [file],
    declare: `const { it, mock } = require("node:test"); const check = (title, timeout, body) => it(title, { timeout }, body);`,
    fake: ["mock.timers.enable()", "mock.timers.reset()"],
  },
};

/** The result runs tests, given as the bodies of async functions by title. */
async function start({ runner, args, declare }, files = {}) {
  const manifest = JSON.stringify({ jest: { transform: {} } });
  const worker = await startWorker(runner, { "package.json": manifest, [file]: "", ...files }, { args });
  return (bodies, request = {}, timeout = 30 * minute) => {
    const tests = Object.entries(bodies).map(
      ([title, body]) => `check("${title}", ${timeout}, async () => { ${body} });`,
    );
    const text = [head, declare, ...tests].join("\n");
    return worker.run({ [file]: text }, { changed: [file], skipIdle: true, ...request });
  };
}

const recorded = { record: [], limits: undefined };
const marked = ({ recording }) =>
  recording.tests.filter(({ nondeterministic }) => nondeterministic).map(({ id }) => testOf(id).name);

const clocks = `
  const clocks = [Date.now, () => +new Date(), () => Date.parse(Date()), () => performance.now(),
    () => process.hrtime()[0] * 1e3, () => Number(process.hrtime.bigint()) / 1e6, () => process.uptime() * 1e3,
    () => Date.parse(new Intl.DateTimeFormat("en-US", { dateStyle: "short", timeStyle: "medium" }).format().replace(/\\s/g, " "))];
  const before = clocks.map((read) => read());
  await sleep(minute);
  assert.deepEqual(clocks.map((read, at) => Math.round((read() - before[at]) / minute)), clocks.map(() => 1));
  assert.ok(Math.abs(performance.timeOrigin + performance.now() - Date.now()) < minute / 2);
  assert.ok(new Date().constructor === Date && new (class extends Date {})(5).getTime() === 5);`;

/** Each waits for a minute. */
const waits = {
  clocks,
  interval: `let ticks = 0; await new Promise((done) => { const timer = setInterval(() => ++ticks === 60 && done(clearInterval(timer)), 1000); });`,
  promises: "await timers.setTimeout(minute);",
  signal: `const signal = AbortSignal.timeout(minute); await assert.rejects(timers.setTimeout(2 * minute, 0, { signal }));`,
  order: `const seen = []; await Promise.all([3, 1, 2].map((n) => sleep(n * 20_000).then(() => seen.push(n)))); assert.equal(seen.join(), "1,2,3");`,
  neverEarly: `for (let n = 0; n < 60; n++) { const at = performance.now(); await sleep(1000); assert.ok(performance.now() - at >= 1000); }`,
  loneChannel: `const channel = new worker_threads.BroadcastChannel("lone"); await sleep(minute); channel.close();`,
  slowHandler: `
    const server = http.createServer((_, response) => setTimeout(() => response.end("x".repeat(3e6)), minute));
    const port = await listen(server);
    const response = await new Promise((done) => http.get({ port, agent: false }, done));
    await beatsTimer((done) => response.resume().on("end", done));
    server.close();`,
};

const realWork = {
  file: `await beatsTimer((done) => fs.readFile("package.json", done));`,
  threadPool: `await beatsTimer((done) => crypto.pbkdf2("a", "b", 50_000, 64, "sha512", done));`,
  channels: `
    const [from, to] = [0, 1].map(() => new worker_threads.BroadcastChannel("pair"));
    await beatsTimer((done) => ((from.onmessage = done), to.postMessage(1)));
    for (const each of [from, to]) each.close();`,
  zlib: "await beatsTimer((done) => zlib.gzip(Buffer.alloc(5e6), done));",
  module: `await beatsTimer((done) => done(typeof jest === "object" || import("../src/late.js")));`,
  socket: `
    const server = net.createServer((socket) => socket.pipe(socket));
    const client = net.connect(await listen(server));
    for (let n = 0; n < 20; n++) await beatsTimer((done) => client.once("data", done).write("x"));
    await beatsTimer((done) => client.end().on("close", done));
    server.close();`,
};

/** None of these holds the event loop. */
const outside = {
  process: `await beatsTimer((done) => child_process.spawn(process.execPath, ["-e", "0"], { stdio: "ignore" }).on("exit", done).unref());`,
  thread: `await beatsTimer((done) => new worker_threads.Worker("0", { eval: true, execArgv: [] }).on("exit", done).unref());`,
  ...(isBuiltin("node:sqlite") && { sqlite: `require("node:sqlite");` }),
  fileTimes: `fs.writeFileSync("note", ""); fs.statSync("note");`,
};

describe.each(Object.entries(setups))("on %s", (_, setup) => {
  test("idle time is skipped, real work is waited for, and hangs end at once", async () => {
    const run = await start(setup, { "src/late.js": "" });

    const waited = await run(waits, recorded);
    expect(waited.failures).toEqual([]);
    expect(Math.round(waited.skippedMs / minute)).toBe(Object.keys(waits).length);
    expect(waited.insideTestsMs).toBeLessThan(minute);

    const worked = await run({ isYoung: "assert.ok(process.uptime() < 5 * 60);", ...realWork });
    expect(worked.failures).toEqual([]);
    expect(worked.skippedMs).toBeLessThan(minute);

    const unanswered = `const port = await listen(http.createServer(() => {})); await new Promise((done) => http.get({ port, agent: false }, done).on("error", () => {}));`;
    const timedOut = await run({ unanswered }, {}, 2 * minute);
    expect(timedOut.failures[0].message).toMatch(/timed out|timeout/i);
    const expected = await run({ hangs: "await never();" }, recorded, 2 * minute);
    expect(expected.failures).toHaveLength(1);

    const limits = { loops: {}, patienceMs: minute };
    const overdue = await run(
      { retries: "for (;;) await sleep(1000);" },
      { limits: { ...limits, totalMs: minute } },
    );
    expect(overdue.endless).toMatch(/far longer/);

    const polls = { polls: "for (const end = Date.now() + 3000; Date.now() < end; ) await sleep(0);" };
    const polled = await run(polls, { limits });
    expect([polled.failures, polled.skippedMs > 0]).toEqual([[], true]);

    if (!setup.fake) return;
    const [fake, restore] = setup.fake;
    const faked = await run({
      faked: `const realWait = sleep(minute); ${fake}; let fired = false; const at = Date.now(); setTimeout(() => (fired = true), 5);
        await realWait;
        assert.deepEqual([fired, Date.now()], [false, at]); ${restore};`,
      clocks,
    });
    expect(faked.failures).toEqual([]);
  });
});

test.each([
  ["Vitest", vitest("--environment=jsdom")],
  ["Vitest's vm pool", vitest("--environment=jsdom", "--pool=vmThreads")],
  ["Jest", jest("--env=jsdom")],
])("in jsdom on %s, Testing Library's waits are skipped", async (_, setup) => {
  const run = await start(setup);
  const reply = await run(
    {
      clocks,
      finds: `const { findByText } = require("@testing-library/dom");
        window.setTimeout(() => (document.body.innerHTML = "<p>late</p>"), minute);
        await findByText(document.body, "late", {}, { timeout: 2 * minute, interval: 1000 });
        await assert.rejects(findByText(document.body, "never", {}, { timeout: minute, interval: 1000 }));`,
    },
    recorded,
  );
  expect(reply.failures).toEqual([]);
  expect(Math.round(reply.skippedMs / minute)).toBe(3);
});

test("a run that deals with another clock stops skipping, and says so if it has skipped already", async () => {
  const run = await start(setups.Mocha);
  for (const body of Object.values(outside)) {
    const first = await run({ body, later: "await sleep(30);" });
    expect(first).toMatchObject({ failures: [], skippedMs: 0 });
    expect(first.needs).toBeUndefined();
    expect(await run({ first: "await sleep(minute);", body })).toMatchObject({
      failures: [],
      needs: "real-time",
    });
  }
});

test("a server in another process is waited for, even through a socket that does not hold the event loop", async () => {
  const server = createServer((socket) => setTimeout(() => socket.end("late"), 100)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const run = await start(setups.Mocha);
  const connect = `net.connect(${server.address().port}, "127.0.0.1")`;
  const reply = await run(
    { asks: `await beatsTimer((done) => ${connect}.unref().resume().on("close", done));` },
    recorded,
  );
  expect(reply).toMatchObject({ failures: [], skippedMs: 0 });
  expect(marked(reply)).toEqual(["asks"]);
});

test("a timer or a server that keeps the process from ending is a hang", async () => {
  const run = await start(setups.Mocha);
  for (const body of ["setInterval(() => {}, minute);", "await listen(net.createServer());"]) {
    const reply = await run({ body });
    expect(reply.endless).toBeDefined();
  }
});

test("only what can go another way marks a test as nondeterministic", async () => {
  const run = await start(setups.Vitest, {
    "node_modules/dep/index.js":
      "exports.key = Math.random(); exports.log = () => Date.now(); exports.id = () => Math.random();",
  });
  const tests = {
    dependencyLoads: `require("dep");`,
    dependencyClock: `require("dep").log();`,
    dependencyRandom: `require("dep").id();`,
    clock: "Date.now();",
    timer: "await sleep(30);",
  };
  expect(marked(await run(tests, recorded))).toEqual(["dependencyRandom", "clock"]);
  expect(marked(await run(tests, { ...recorded, skipIdle: false }))).toEqual([
    "dependencyRandom",
    "clock",
    "timer",
  ]);

  const race = `await Promise.all([sleep(20), new Promise((done) => crypto.pbkdf2("a", "b", 300_000, 64, "sha512", done))]);`;
  expect(marked(await run({ race }, recorded))).toEqual(["race"]);
  expect((await run({ race: `${race} assert.fail();` })).failures).toMatchObject([{ raced: true }]);
});

test("a long pause of the garbage collector makes a failure suspect, unless the test has waited far longer", async () => {
  const run = await start(setups.Jest);
  const pause = `require("node:v8").setFlagsFromString("--expose-gc");
    require("node:vm").runInNewContext("for (let count = 0; count < 5; count++) gc()");`;
  const raced = async (ms) =>
    (await run({ paused: `await sleep(${ms}); ${pause} assert.fail();` })).failures.map((each) => each.raced);
  expect(await raced(40)).toEqual([true]);
  // A busy machine may hold up any one run.
  await expect.poll(() => raced(minute), { timeout: 20_000 }).toEqual([undefined]);
});

test("the timer by which Vitest reports its progress races no test", async () => {
  const run = await start(setups.Vitest);
  // It is set for 100 ms, and so fires while this work is under way.
  const hash = `await new Promise((done) => crypto.pbkdf2("a", "b", 1e6, 32, "sha256", done));`;
  expect(marked(await run({ quick: "", busy: hash }, recorded))).toEqual([]);
});
