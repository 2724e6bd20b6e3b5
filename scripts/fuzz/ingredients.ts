// The parts of a generated module, each with the tests that pass on it. Tests know the module as `m`.
import type { Store } from "./stores.ts";

export interface Part {
  code: string;
  exports: string[];
  /** Each is the body of a `describe`, and passes whichever others have run before it, in any test file. */
  tests: string[];
}

export const test = (body: string): string => `it("works", async () => { ${body} });`;
const reads = (value: number): string => `assert.equal(await m.read(), ${value});`;

/** Ways for `start` to run a statement. */
export const routes: ((statement: string) => string)[] = [
  (run) => `function start() {\n  ${run}\n}`,
  (run) => `function apply() {\n  ${run}\n}\nfunction start() {\n  apply();\n}`,
  (run) =>
    `function apply() {\n  ${run}\n  return true;\n}\nfunction start(done = apply()) {\n  return done;\n}`,
  (run) =>
    `const lazy = {\n  get ready() {\n    ${run}\n    return 1;\n  },\n};\nconst start = () => lazy.ready;`,
  (run) => `class Job {\n  done = this.run();\n  run() {\n    ${run}\n  }\n}\nconst start = () => new Job();`,
  (run) => `function* steps() {\n  yield 1;\n  ${run}\n}\nconst start = () => [...steps()];`,
];

export const laterRoutes: typeof routes = [
  (run) =>
    `const start = () =>\n  new Promise((done) => {\n    setTimeout(() => {\n      ${run}\n      done();\n    }, 1);\n  });`,
  (run) => `async function start() {\n  await import("node:os");\n  ${run}\n}`,
];

type Use = (store: Store, route: (statement: string) => string) => Part;

const reader = ({ get }: Store): string => `function read() {\n  return ${get};\n}`;

/** The store is told as the module loads, so the route must not wait. */
export const useOnLoad: Use = (store, route) => ({
  code: `const settings = { level: 41 };\n${route(store.set("settings.level || 12"))}\nstart();\n${reader(store)}`,
  exports: ["read"],
  tests: [test(reads(41)), test("await m.read();")],
});

export const uses: Use[] = [
  (store, route) => ({
    code: `${route(store.set("42"))}\n${reader(store)}`,
    exports: ["start", "read"],
    tests: [`before(async () => { await m.start(); }); ${test(reads(42))}`, test("await m.start();")],
  }),
  // Only one of the two tells the store for each test file.
  (store, route) => ({
    code: `${route(store.set("43"))}\nfunction other() {\n  ${store.set("43")}\n}\n${reader(store)}`,
    exports: ["start", "other", "read"],
    tests: [test(`await m.start(); ${reads(43)}`), test(`m.other(); ${reads(43)}`)],
  }),
  (store, route) => ({
    code: `${route(`if (read() !== 44) {\n    ${store.set("44")}\n  }`)}\n${reader(store)}`,
    exports: ["start", "read"],
    tests: [test("await m.start();"), test(`await m.start(); ${reads(44)}`)],
  }),
  // A reset that does nothing in a new process.
  (store, route) => ({
    code: `${route(store.clear)}\nfunction take() {\n  if (read() === 45) throw new Error("taken");\n  ${store.set("45")}\n}\n${reader(store)}`,
    exports: ["start", "take", "read"],
    tests: [test(`await m.start(); m.take(); ${reads(45)}`), test("await m.read();")],
  }),
  // A lock, which only a mutant leaves behind.
  (store, route) => ({
    code: `function take() {\n  if (read() === 46) throw new Error("taken");\n  ${store.set("46")}\n}\n${route(store.clear)}\n${reader(store)}`,
    exports: ["start", "take", "read"],
    tests: [test(`m.take(); ${reads(46)} await m.start();`), test("m.take(); await m.start();")],
  }),
];

/** Parts without a store. */
export const extras: Part[] = [
  {
    code: `function missing(name) {\n  throw new Error(name);\n}\nfunction open({ host = missing("host") } = {}, port = missing("port")) {\n  return host + port;\n}`,
    exports: ["open"],
    tests: [
      test("assert.throws(() => m.open(), /host/);"),
      test(`assert.throws(() => m.open({ host: "h" }));`),
    ],
  },
  {
    code: "let cached;\nfunction total() {\n  cached ??= [1, 2].length + 3;\n  return cached;\n}",
    exports: ["total"],
    tests: [test("m.total();") + test("assert.equal(m.total(), 5);"), test("m.total();")],
  },
  {
    code: "function peak(rows, skip) {\n  if (skip) return false;\n  const size = () => rows[0].length;\n  for (let at = 0; at < size(); at++) {\n    if (rows[0][at] > 1) return true;\n  }\n  return false;\n}",
    exports: ["peak"],
    tests: [
      test("assert.ok(!m.peak([new Uint8Array(3e6)], true));"),
      test("assert.ok(m.peak([[0, 2]], false));"),
    ],
  },
  {
    code: `function caught(work) {\n  try {\n    return work();\n  } catch {\n    return "failed";\n  } finally {\n    caught.calls = 1;\n  }\n}`,
    exports: ["caught"],
    tests: [test("assert.equal(m.caught(() => 1), 1);"), test(`assert.equal(m.caught(null), "failed");`)],
  },
  {
    code: `const names = ["a", "b"];\nconst upper = (name) => name.toUpperCase();`,
    exports: ["names", "upper"],
    tests: [
      `for (const name of m.names) it(name, () => assert.notEqual(m.upper(name), name));`,
      test("m.names.at(0);"),
    ],
  },
  {
    code: `async function quietly(work) {\n  work().catch(() => undefined);\n  await new Promise((done) => setImmediate(done));\n}`,
    exports: ["quietly"],
    tests: [
      test(`await m.quietly(async () => { throw new Error("late"); });`),
      test("await m.quietly(async () => 1);"),
    ],
  },
];
