// The parts of a generated module that wait: for timers, for real work, and for whichever of the two ends first.
// A busy machine must not change a result, so a timer that is meant to lose has a long time, and no wait has an upper bound.
import { type Part, test } from "./ingredients.ts";
import type { Random } from "./random.ts";

interface Snippet {
  imports?: Record<string, string>;
  code: string;
}

/** Well below the 2 s that Mocha gives a test. */
const longMs = 1200;

const timers = { timers: "node:timers/promises" };

/** Each declares `sleep(ms)`. */
const sleeps: Snippet[] = [
  { code: "const sleep = (ms) => new Promise((done) => setTimeout(done, ms));" },
  { imports: timers, code: "const sleep = (ms) => timers.setTimeout(ms);" },
  {
    code: "const sleep = (ms) =>\n  new Promise((done) => {\n    const timer = setInterval(() => {\n      clearInterval(timer);\n      done();\n    }, ms);\n  });",
  },
  {
    imports: timers,
    code: `const sleep = (ms) => timers.setTimeout(ms + ${longMs}, 0, { signal: AbortSignal.timeout(ms) }).catch(() => 0);`,
  },
];

const clocks = [
  "Date.now()",
  "new Date().getTime()",
  "performance.now()",
  "Number(process.hrtime.bigint() / 1000000n)",
  "process.uptime() * 1000",
];

function callback(name: string, from: string, call: string): Snippet {
  return { imports: { [name]: `node:${from}` }, code: `const work = () => new Promise((done) => ${call});` };
}

/** Each declares `work()`, which ends soon without any timer. */
const works: Snippet[] = [
  callback("fs", "fs", `fs.readFile("package.json", done)`),
  callback("crypto", "crypto", `crypto.pbkdf2("a", "b", 3000, 32, "sha256", done)`),
  callback("zlib", "zlib", "zlib.gzip(Buffer.alloc(2e5), done)"),
  { code: `const work = () => crypto.subtle.digest("SHA-256", new Uint8Array(1e6));` },
  {
    imports: { http: "node:http" },
    code: `function work() {\n  const server = http.createServer((request, response) => {\n    response.end("x");\n  });\n  return new Promise((done) => {\n    server.listen(0, "127.0.0.1", () => {\n      http.get({ host: "127.0.0.1", port: server.address().port, agent: false }, (response) => response.resume().on("end", done));\n    });\n  }).finally(() => server.close());\n}`,
  },
];

/** It puts a whole test file in real time, so few projects may have it. Only its timer keeps Node running. */
const inThread = callback(
  "threads",
  "worker_threads",
  `new threads.Worker("0", { eval: true, execArgv: [] }).on("exit", clearTimeout.bind(null, setTimeout(done, 4000))).on("exit", done).unref()`,
);

const shapes: ((now: string) => Part)[] = [
  () => ({
    code: `async function within(ms, job) {\n  let timer;\n  const late = new Promise((done) => {\n    timer = setTimeout(done, ms, "late");\n  });\n  const result = await Promise.race([job().then(() => "done"), late]);\n  clearTimeout(timer);\n  return result;\n}`,
    exports: ["within"],
    tests: [
      test(`assert.equal(await m.within(${longMs}, m.work), "done");`),
      test(`assert.equal(await m.within(15, () => new Promise(() => {})), "late");`),
    ],
  }),
  (now) => ({
    code: `async function retry(job) {\n  const start = ${now};\n  for (let tries = 1, ms = 8; tries < 4; tries++, ms *= 2) {\n    await work();\n    if (job(tries)) break;\n    await sleep(ms);\n  }\n  return ${now} - start;\n}`,
    exports: ["retry"],
    tests: [
      test("let seen; await m.retry((tries) => (seen = tries) === 2); assert.equal(seen, 2);"),
      test("assert.ok((await m.retry((tries) => tries === 3)) > 0);"),
    ],
  }),
  (now) => ({
    code: `function keep(value, ms) {\n  const until = ${now} + ms;\n  return () => (${now} < until ? value : undefined);\n}`,
    exports: ["keep"],
    tests: [
      test("const get = m.keep(1, 150); await m.sleep(200); assert.equal(get(), undefined);"),
      test(`const get = m.keep(1, ${longMs}); await m.work(); await m.sleep(5); assert.equal(get(), 1);`),
    ],
  }),
  (now) => ({
    code: `async function poll(isReady, ms) {\n  const until = ${now} + ms;\n  while (${now} < until) {\n    if (isReady()) return true;\n    await sleep(5);\n  }\n  return false;\n}`,
    exports: ["poll"],
    tests: [
      test(
        `let ready = false; m.work().then(() => (ready = true)); assert.ok(await m.poll(() => ready, ${longMs}));`,
      ),
      test("assert.ok(!(await m.poll(() => false, 20)));"),
    ],
  }),
  () => ({
    code: "function debounce(job, ms) {\n  let timer;\n  return (value) => {\n    clearTimeout(timer);\n    timer = setTimeout(() => {\n      job(value);\n    }, ms);\n  };\n}",
    exports: ["debounce"],
    tests: [
      test(
        "const seen = []; const call = m.debounce((n) => seen.push(n), 100); call(1); call(2); await m.sleep(200); assert.equal(seen.join(), '2');",
      ),
      test("await new Promise((done) => m.debounce(done, 10)()); await m.work();"),
    ],
  }),
];

export function timingPart({ pick }: Random, mayUseThread: boolean): Part & Pick<Snippet, "imports"> {
  const [sleep, work] = [pick(sleeps), mayUseThread ? inThread : pick(works)];
  const { code, exports, tests } = pick(shapes)(pick(clocks));
  return {
    imports: { ...sleep.imports, ...work.imports },
    code: [sleep.code, work.code, code].join("\n"),
    exports: ["sleep", "work", ...exports],
    tests,
  };
}
