import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import nodeTest from "node:test";
import { describe, expect, test } from "vitest";
import { broadTest, inBreadth } from "../support/breadth.ts";
import { fixture, mutest, repo, tempProject, writeFiles } from "../support/project.ts";
import { annotatedVerdicts, runners, statementsOnly } from "../support/runners.ts";

const source = `export function fill(list: number[]): void {
  list.push(1); // Killed
  list.sort(); // Survived
  list.reverse(); // Survived
  list.slice(); // Survived
}
`;

const testFile = (body, imports = "") => `import assert from "node:assert";
${imports}
import { fill } from "../src/fill.ts";
import { it } from "./kit.ts";
const filled = () => { const list: number[] = []; fill(list); return list; };
${body}
it("fills", () => assert.equal(filled().length, 1));
`;

const adder = (name, value, head = "") => `${head}export function ${name}(list: string[]): void {
  list.push("${value}"); // Killed
  list.sort(); // Survived
}
`;

const oddName = `[id] (a) $(touch x) 'é'`;

/** Sources as people save and place them. Git and editors would not keep these in a fixture as they are. */
const savedFiles = {
  [`src/${oddName}/"page".ts`]: adder("oddPath", "a"),
  "src/windows.ts": adder("windows", "😀", "\uFEFF/* 😀 */ ").replaceAll("\n", "\r\n"),
  "src/legacy.ts": Buffer.from(adder("legacy", "é"), "latin1"),
  "src/member/index.ts": adder("linked", "b"),
  "test/saved.test.ts": `import assert from "node:assert";
import { linked } from "member/index.ts";
import { oddPath } from ${JSON.stringify(`../src/${oddName}/"page".ts`)};
import { legacy } from "../src/legacy.ts";
import { windows } from "../src/windows.ts";
import { it } from "./kit.ts";
const added = (add: (list: string[]) => void) => { const list: string[] = []; add(list); return list.join(); };
it("has an odd path", () => assert.equal(added(oddPath), "a"));
it("was saved on Windows", () => assert.equal(added(windows), "😀"));
it("keeps a byte that is not UTF-8", () => assert.equal(added(legacy), "\\uFFFD"));
it("is reached through a link", () => assert.equal(added(linked), "b"));
`,
};

function snapshotFiles({
  header,
  suffix = "snap",
  folder = "__snapshots__/",
  end = "",
  head,
  match,
  obsolete,
}) {
  const entry = (title, value) => `exports[\`${title} 1\`] = \`${end}"${value}"${end}\`;\n`;
  return {
    "src/menu.ts": `export function dishes(): string[] {
  const list = ["soup", "stew"];
  list.push("pie"); // ${obsolete}: its snapshot becomes obsolete
  list.splice(1, 1); // Killed: a snapshot is missing, and is not written
  return list;
}
${adder("price", "7")}`,
    "test/menu.test.ts": `import { dishes, price } from "../src/menu.ts";
${head}
for (const dish of dishes()) it(dish, ${match("dish")});
it("price", ${match("((list) => (price(list), list.join()))([] as string[])")});
`,
    [`test/${folder}menu.test.ts.${suffix}`]: [
      header,
      entry("pie", "pie"),
      entry("price", 7),
      entry("soup", "soup"),
    ].join("\n"),
  };
}

const byExpect = { match: (value) => `() => expect(${value}).toMatchSnapshot()`, obsolete: "Killed" };

/** Mocha has no snapshots, and node:test has them from Node 22.13. */
const snapshots = {
  vitest: snapshotFiles({
    ...byExpect,
    header: "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n",
    head: `import { expect, it } from "vitest";`,
  }),
  jest: snapshotFiles({
    ...byExpect,
    header: "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n",
    head: "",
  }),
  node:
    "snapshot" in nodeTest &&
    snapshotFiles({
      header: "",
      suffix: "snapshot",
      folder: "",
      end: "\n",
      head: `import { it } from "node:test";`,
      match: (value) => `(t) => t.assert.snapshot(${value})`,
      obsolete: "Survived",
    }),
};

const dependency = (name, text) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: "1.0.0" }),
  [`node_modules/${name}/index.js`]: text,
});

const withOptions = {
  ...dependency("with-options", "exports.options = { digits: 20, names: new Set() };"),
  "src/options.ts": `import { options } from "with-options";

export function register(name: string): void {
  options.names.clear(); // Survived: only an earlier run would have left a name
  options.names.add(name); // Killed
  options.digits = 4; // Killed: though an earlier run has set it
}
`,
  "test/options.test.ts": `import assert from "node:assert";
import { options } from "with-options";
import { register } from "../src/options.ts";
import { it } from "./kit.ts";

it("registers", () => {
  const name = \`name \${options.names.size}\`;
  register(name);
  assert.equal(\`\${[...options.names]} \${options.digits}\`, \`\${name} 4\`);
});
`,
};

const remembering = dependency(
  "remembering",
  `let [digits, user] = [20, undefined];
exports.settings = {
  digits: () => digits,
  setDigits(count) { digits = count; },
  user: () => user,
  signIn(name) { if (user) throw new Error("Somebody is signed in."); user = name; },
  signOut() { user = undefined; },
};`,
);

const expectingFailure = (declare, head = "") => ({
  "src/load.ts": `export function load(): Promise<number> {
  return new Promise((resolve) => {
    resolve(1); // Survived: the test's timeout is the failure that it expects
  });
}
`,
  "test/load.test.ts": `${head}
import { load } from "../src/load.ts";
${declare}("should give 2", async () => expect(await load()).toBe(2), 200);
`,
});

const expectedHangs = {
  vitest: expectingFailure("it.fails", `import { expect, it } from "vitest";`),
  jest: expectingFailure("it.failing"),
};

/** Which test file meets a lock depends on chance unless they run one at a time. Mocha's always do. */
const oneAtATime = {
  vitest: (script) => `${script} --no-file-parallelism`,
  jest: (script) => `${script} --runInBand`,
  mocha: (script) => script,
  node: (script) => script.replace("--test", "--test-concurrency=1 --test"),
};

/** Test scripts that would never end, fail whatever the tests say, or write snapshots. */
const busyScripts = {
  vitest: () => "vitest --watch --update --coverage --coverage.thresholds.100",
  jest: () => `jest --watchAll -u --coverage --coverageThreshold='{"global":{"lines":100}}'`,
  mocha: (script) => `c8 --100 ${script} --watch`,
  node: (script) => script.replace("--test", "--watch --test-update-snapshots --test"),
};

/** All of Mocha's files are one unit. With these in it, every mutant would meet every test, without loop guards. */
const textFiles = ["src/text.ts", "test/text.test.ts"];

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

describe.each(inBreadth(Object.keys(runners), ["vitest"]))("%s", (runner) => {
  const kit = runners[runner];
  const project = (tests) =>
    tempProject({ ...kit, "test/setup.ts": "", "src/fill.ts": source, "test/fill.test.ts": tests });

  async function expectAnnotated(dir, args, exceptions = {}) {
    const run = await annotatedVerdicts(dir, args);
    expect(run.stderr).toContain(`Runner ${runner}, engine warm`);
    expect(run.stderr).not.toContain("swap");
    expect(Object.keys(run.expected).length).toBeGreaterThan(1);
    expect(run.actual).toEqual({ ...run.expected, ...exceptions });
    return run;
  }

  test("the verdicts are those that the traps call for", async () => {
    const manifest = JSON.parse(kit["package.json"]);
    manifest.scripts.test = `eslint . && ${busyScripts[runner](manifest.scripts.test)}`;
    // Jest, Mocha and tsx themselves refuse a byte-order mark here.
    const mark = runner === "vitest" ? "\uFEFF" : "";
    const files = {
      ...kit,
      ...savedFiles,
      ...snapshots[runner],
      ...expectedHangs[runner],
      ...withOptions,
      "package.json": mark + JSON.stringify(manifest),
    };
    const dir = fixture("traps", files, oddName);
    symlinkSync("../src/member", join(dir, "node_modules/member"));
    if (runner === "mocha") for (const file of textFiles) rmSync(join(dir, file));

    // Mocha 11 swallows an unhandled rejection.
    const onMocha = { "src/late.ts:3": "Survived" };
    const run = await expectAnnotated(
      dir,
      ["--enable", "arithmetic/bitwise", "--enable", "function/default-value"],
      runner === "mocha" ? onMocha : {},
    );
    expect(Object.keys(run.report.files)).toEqual(
      expect.arrayContaining(Object.keys(files).filter((file) => file.startsWith("src/"))),
    );
    expect(run.stderr).toMatch(/Left out.*eslint/);
    expect(existsSync(join(dir, "leaked.txt"))).toBe(false);
    for (const [file, content] of Object.entries(files)) {
      expect(readFileSync(join(dir, file)), file).toEqual(Buffer.from(content));
    }
  });

  test("no verdict depends on what an earlier run has left, and a later test file meets what a mutant leaves", async () => {
    const manifest = JSON.parse(kit["package.json"]);
    manifest.scripts.test = oneAtATime[runner](manifest.scripts.test);
    const files = { ...kit, ...remembering, "test/setup.ts": "", "package.json": JSON.stringify(manifest) };
    const run = await annotatedVerdicts(fixture("traps-state", files), ["-j", "1"]);
    expect(run.stderr).toContain(`Runner ${runner}, engine warm`);
    expect(run.stderr.match(/\d+ mutants? cannot be decided warm/)?.[0]).toBe(
      runner === "mocha" ? undefined : "1 mutant cannot be decided warm",
    );
    expect(run.actual).toEqual(run.expected);
  });

  test.runIf(runner === "mocha")("a source whose text is read is tested as it is written", async () => {
    const texts = textFiles.map((file) => [file, readFileSync(join(repo, "fixtures/traps", file))]);
    await expectAnnotated(tempProject({ ...kit, "test/setup.ts": "", ...Object.fromEntries(texts) }));
  });

  test("code in a child process or a thread is tested", async () => {
    await expectAnnotated(fixture("traps-elsewhere", { ...kit, "test/setup.ts": "" }));
  });

  broadTest("a failing test ends the run with exit 3, unless it is to be skipped", async () => {
    const dir = project(
      testFile(`it("is broken", () => assert.equal(filled().length, 7, "seven were wanted"));`),
    );
    const red = await mutest(dir, statementsOnly);
    expect(red.exitCode).toBe(3);
    expect(red.stderr).toMatch(/is broken[^]*seven were wanted/);

    const run = await expectAnnotated(dir, ["--skip-failing-tests"]);
    expect(run.stdout).toContain("is broken");
  });

  test("a flaky test is named and kills nothing, and the path that it shares is found", async () => {
    const dir = project("");
    const counter = join(dirname(dir), "runs");
    const flaky = `it("fails now and then", () => {
      filled();
      appendFileSync(${JSON.stringify(counter)}, ".");
      assert.notEqual(statSync(${JSON.stringify(counter)}).size % 4, 0);
    });`;
    writeFiles(dir, {
      "test/fill.test.ts": testFile(flaky, `import { appendFileSync, statSync } from "node:fs";`),
    });
    const run = await expectAnnotated(dir, ["-j", "2", "--allow-write", counter]);
    expect(run.stderr).toMatch(/will use .*runs/);
    expect(readFileSync(counter, "utf8").length).toBeGreaterThan(4);
    expect(run.stdout).toMatch(/flaky[^]*fails now and then/i);
  });

  test("tests that share a port run one at a time", async () => {
    const port = await freePort();
    const serving = `it("serves", () => new Promise((resolve, reject) => {
      filled();
      const server = createServer().on("error", reject);
      server.listen(${port}, "127.0.0.1", () => setTimeout(() => server.close(() => resolve(undefined)), 100));
    }));`;
    const run = await expectAnnotated(
      project(testFile(serving, `import { createServer } from "node:net";`)),
      ["-j", "2"],
    );
    expect(run.stderr).toMatch(new RegExp(`will use port ${port}. One worker at a time`));
  });

  test("a suite without tests ends the run with exit 3", async () => {
    const dir = project(`import "../src/fill.ts";\n`);
    // To node:test a file that declares no test is itself one.
    if (runner === "node") rmSync(join(dir, "test/fill.test.ts"));
    const run = await mutest(dir, statementsOnly);
    expect(run.exitCode).toBe(3);
  });
});
