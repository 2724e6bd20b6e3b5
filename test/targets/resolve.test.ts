import { renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { execaSync } from "execa";
import { describe, expect, test } from "vitest";
import { resolveTargets } from "../../src/mutants/targets/resolve.ts";
import { findProject } from "../../src/project/find.ts";
import { silentLog } from "../../src/util/log.ts";
import { git, initRepo } from "../support/git.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const code = "export const a = 1;\n".repeat(50);
const filesOf = (names) => Object.fromEntries(names.map((name) => [name, code]));
const project = (names, more = {}) => tempProject({ "package.json": "{}", ...filesOf(names), ...more });

function resolve(cwd, targets = [], more = {}) {
  const said = [];
  const log = { ...silentLog, warn: (text) => said.push(text), info: (text) => said.push(text) };
  const found = resolveTargets(findProject(cwd), { cwd, targets, ...more }, log);
  return { found, files: found.map(({ file }) => file), said };
}

/** The arguments that a real shell makes of a command line. */
const expanded = (cwd, line) =>
  execaSync("bash", ["-c", `printf '%s\\n' ${line}`], { cwd, lines: true }).stdout;

const sources = ["src/a.ts", "src/b.tsx", "src/deep/c.mts", "src/deep/er/d.js", "src/ui/e.vue"];
const others = [
  "src/a.test.ts",
  "src/a.spec.js",
  "src/a.test-d.ts",
  "src/b.stories.tsx",
  "src/setupTests.ts",
  "src/__tests__/x.ts",
  "src/__mocks__/x.ts",
  "src/__fixtures__/x.ts",
  "src/tests/helper.ts",
  "test/x.js",
  "src/types.d.ts",
  "src/types.d.mts",
  "src/vite.config.ts",
  "knip.config.ts",
  ".eslintrc.cjs",
  "src/notes.md",
  "src/assets/logo.svg",
  "src/node_modules/x/index.js",
  "src/ignored.ts",
];
const usual = () => project([...sources, ...others], { ".gitignore": "ignored.ts\n" });

describe("forms", () => {
  test.each([
    [["src/a.ts"], ["src/a.ts"]],
    [["./src/../src/a.ts", "src/a.ts"], ["src/a.ts"]],
    [["src"], sources],
    [["."], sources],
    [["./..."], sources],
    [["..."], sources],
    [["src/deep/..."], ["src/deep/c.mts", "src/deep/er/d.js"]],
    [["src/deep/"], ["src/deep/c.mts", "src/deep/er/d.js"]],
    [["**/*"], sources],
    [["src/**/*.ts"], ["src/a.ts"]],
    [["./src/*.{ts,tsx}"], ["src/a.ts", "src/b.tsx"]],
    [["src/*.(ts|tsx)"], ["src/a.ts", "src/b.tsx"]],
    [["*/d*/e?"], ["src/deep/er/d.js"]],
    [
      ["src", "!src/deep", "!**/*.vue"],
      ["src/a.ts", "src/b.tsx"],
    ],
    [
      ["!src/deep/...", "!src/a.ts"],
      ["src/b.tsx", "src/ui/e.vue"],
    ],
    [["!src/deep/**", "src/deep", "src/a.ts"], ["src/a.ts"]],
  ])("%j", (targets, files) => {
    expect(resolve(usual(), targets)).toMatchObject({ files, said: [] });
  });

  test("targets are relative to the working folder, or absolute", () => {
    const dir = usual();
    const { files } = resolve(join(dir, "src/deep"), ["../*.ts", "c.mts", join(dir, "src/ui/*.vue")]);
    expect(files).toEqual(["src/a.ts", "src/deep/c.mts", "src/ui/e.vue"]);
  });

  test("ranges add up, and the whole file takes them in", () => {
    const targets = [
      "src/a.ts:10-40",
      "src/a.ts:3",
      "src/a.ts:45:7",
      "src/b.tsx:1-2",
      "src/b.tsx",
      "src/b.tsx:4",
    ];
    const lines = [
      { first: 10, last: 40 },
      { first: 3, last: 3 },
      { first: 45, last: 45 },
    ];
    expect(resolve(usual(), targets).found).toEqual([{ file: "src/a.ts", lines }, { file: "src/b.tsx" }]);
  });

  test.each([
    [["src", "nope"], '"nope" matches no source file'],
    [["src/aa.ts"], 'Did you mean "src/a.ts"?'],
    [[""], '"" matches no source file'],
    [["src", "lib/**/*.ts"], '"lib/**/*.ts" matches no source file'],
    [["src/a.ts", "src/assets"], '"src/assets" has nothing to mutate'],
    [["src/a.ts", "**/*.test.ts"], "only tests"],
    [["src/a.test.ts"], "it is test code"],
    [["test"], "only tests"],
    [["src/types.d.ts"], "a declaration file"],
    [["src/ignored.ts"], "ignored by git"],
    [["src/notes.md"], "not a source file"],
    [["src/node_modules/x/index.js"], "a dependency"],
    [[".."], "outside the project"],
    [["src/a.ts:40-10"], "has no lines"],
    [["src/a.ts:0-3"], "has no lines"],
    [["src/a.ts:51-60"], "past the file's last line, 50"],
    [["src", "!src/a.ts:1-2"], "only files can be excluded"],
    [["src", "!src"], "leave no file"],
  ])("%j is a usage error", (targets, text) => {
    expect(() => resolve(usual(), targets)).toThrow(
      expect.objectContaining({ exitCode: 2, message: expect.stringContaining(text) }),
    );
  });

  test("a named source that is left out is named", () => {
    const { said } = resolve(usual(), ["src/a.ts", "src/a.test.ts", "src/ignored.ts", "src/tests/helper.ts"]);
    expect(said).toEqual(["src/ignored.ts is left out: it is ignored by git. --verbose names 1 more."]);
  });

  test("an exclusion that matches nothing is named", () => {
    expect(resolve(usual(), ["!src/gen"]).said).toEqual(['The exclusion "!src/gen" matches no file.']);
  });

  test("a name that only looks like a test's or a config's is a source", () => {
    const kept = ["src/ab-test.ts", "src/db.config.ts", "src/latest.ts", "src/spec/rules.ts"];
    const dir = project(kept, {
      "src/sum-test.js": 'describe("sum", () => {});',
      "test.js": 'import t from "node:test";',
    });
    expect(resolve(dir).files).toEqual(kept);
  });

  test("an inner folder named test is mutated when the target starts in it", () => {
    const dir = project(["src/a.ts", "src/test/run.ts"]);
    for (const target of ["src/test", "src/test/run.ts", "src/test/*.ts"]) {
      expect(resolve(dir, [target]).files).toEqual(["src/test/run.ts"]);
    }
    expect(resolve(dir, expanded(dir, "src/*")).files).toEqual(["src/a.ts"]);
  });
});

describe("what a shell expanded", () => {
  test.each(["src/*", "*", "src/*.* src/*/*.* src/*/*/*.*"])("%s", (line) => {
    const dir = usual();
    expect(resolve(dir, expanded(dir, line)).files).toEqual(sources);
  });

  test.each([
    [["src/a.ts", "src/x/b.ts", "src/y/c.ts", "src/y/c.test.ts", "src/y/z/d.ts"], "2 source files"],
    [["src/a.ts", "src/x/b.ts", "src/x/c.ts"], "1 source file"],
  ])("an unquoted ** gets a hint: %j", (names, count) => {
    const dir = project(names);
    expect(resolve(dir, expanded(dir, "src/**/*.ts")).said).toEqual([
      `The targets leave out ${count} under src/. If you typed src/**/*.ts, your shell read ** as *. Put it in quotes: 'src/**/*.ts'`,
    ]);
  });

  test.each(["'src/**/*.ts'", "src/*.ts", "src/x/*.ts", "src/*.ts src/*/*.ts", "src/*/*.ts '!src/a.ts'"])(
    "no hint for %s",
    (line) => {
      const dir = project(["src/a.ts", "src/x/b.ts", "src/y/c.ts"]);
      expect(resolve(dir, expanded(dir, line)).said).toEqual([]);
    },
  );
});

describe.each([
  ["with git", initRepo],
  ["without git", (dir) => dir],
])("%s", (_, prepare) => {
  const odd = [
    "app/(shop)/page.tsx",
    "app/[id]/page.tsx",
    "app/$(touch x)/é 'q' \"d\".ts",
    "app/i/page.tsx",
    "app/{a,b}.ts",
    "app/line\nbreak.ts",
    "app/x:1.ts",
  ];

  test("odd names are taken as they are", () => {
    const dir = prepare(project(odd));
    expect(resolve(dir).files).toEqual(odd.toSorted());
    for (const name of odd) {
      expect(resolve(dir, [name]).files).toEqual([name]);
      expect(resolve(dir, [`${name}:2-3`]).files).toEqual([name]);
      expect(resolve(dir, [`!${name}`]).files).toEqual(odd.filter((other) => other !== name).sort());
    }
    expect(resolve(dir, ["app/[id]/*.tsx"]).files).toEqual(["app/[id]/page.tsx"]);
    expect(resolve(dir, ["**/(shop)/*.tsx"]).files).toEqual(["app/(shop)/page.tsx"]);
    expect(resolve(dir, ["**/[id]/*.tsx"]).files).toContain("app/[id]/page.tsx");
  });

  test.each([
    ["NFC", "NFD"],
    ["NFD", "NFC"],
  ])("accents stored as %s match when typed as %s", (stored, typed) => {
    const file = "été/é.ts".normalize(stored);
    const dir = prepare(project([file]));
    for (const target of ["été/é.ts", "été/é.ts:1", "été/*.ts", "**/é.ts"]) {
      expect(resolve(dir, [target.normalize(typed)]).files.map((name) => name.normalize(stored))).toEqual([
        file,
      ]);
    }
  });

  test("links are not followed, and one that is named stands for its real file", () => {
    const dir = project(["src/a.ts", "shared/b.ts"]);
    writeFiles(dirname(dir), { "outside/c.ts": code });
    const links = {
      loop: ".",
      "self.ts": "self.ts",
      "gone.ts": "none.ts",
      out: "../../outside",
      "out.ts": "../../outside/c.ts",
      in: "../shared",
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dir, "src", name));
    prepare(dir);
    expect(resolve(dir, ["src"]).files).toEqual(["src/a.ts"]);
    expect(resolve(dir, ["src/**"]).files).toEqual(["src/a.ts"]);
    expect(resolve(dir, ["src/in/*.ts", "src/loop/loop/a.ts"]).files).toEqual(["shared/b.ts", "src/a.ts"]);
    expect(resolve(dir, expanded(dir, "src/*")).files).toEqual(["shared/b.ts", "src/a.ts"]);
    for (const name of ["out.ts", "out", "out/*.ts"])
      expect(() => resolve(dir, [`src/${name}`])).toThrow("outside the project");
    expect(() => resolve(dir, ["src/self.ts"])).toThrow("a link that leads nowhere");
  });

  test("the default is the package's own sources", () => {
    const kept = [
      "index.js",
      "mutators/m.ts",
      "src/a.ts",
      "src/build/b.ts",
      "src/cjs/c.js",
      "src/gen/keep.ts",
      "src/scripts/s.ts",
    ];
    const folders = [
      "dist",
      "build",
      "coverage",
      "examples",
      "benchmarks",
      "scripts",
      "e2e",
      "test",
      "docs",
      ".next",
      "compiled",
      "o",
    ];
    const dir = project(
      [
        ...kept,
        ...others,
        ...folders.map((folder) => `${folder}/x.js`),
        "lib/a.js",
        "src/a.js",
        "src/v.min.js",
        "src/gen/drop.ts",
      ],
      {
        ".gitignore": "\uFEFFignored.ts\r\n\r\nsrc/gen/*\r\n",
        "src/.gitignore": "!gen/keep.ts\n",
        "tsconfig.json":
          '{ "compilerOptions": {\n// "outDir": "mutators",\n/* "outDir": "mutators", */\n"outDir": "./compiled/" } }',
        "o/package.json": '{ "name": "other" }',
        "src/cjs/package.json": '{ "type": "commonjs" }',
      },
    );
    prepare(dir);
    expect(resolve(dir).files).toEqual(kept);
    expect(resolve(join(dir, "src/build")).files).toEqual(kept);
    expect(resolve(dir, ["scripts", "dist", ".next"]).files).toEqual([
      ".next/x.js",
      "dist/x.js",
      "scripts/x.js",
    ]);
    const { files } = resolve(dir, ["."]);
    expect(files).toContain("scripts/x.js");
    expect(files).not.toContain("dist/x.js");
  });
});

test("lib is a source folder unless it was built from src", () => {
  expect(resolve(project(["lib/a.js", "src/b.ts"])).files).toEqual(["lib/a.js", "src/b.ts"]);
});

test("a project without sources is a usage error", () => {
  expect(() => resolve(project(["test/a.ts"]))).toThrow("Found no source files in");
});

test.each(["project", "project/*", "*"])("an outer repository that ignores %s hides nothing", (rule) => {
  const dir = usual();
  writeFiles(dirname(dir), { ".gitignore": `${rule}\n` });
  initRepo(dirname(dir));
  expect(resolve(dir).files).toEqual(sources);
});

test("git decides what is ignored: outer rules, forced files, deleted files, inner repositories", () => {
  const dir = project(["src/a.ts", "src/deleted.ts", "src/x.gen.ts", "src/forced.gen.ts"]);
  writeFiles(dirname(dir), { ".gitignore": "*.gen.ts\n" });
  initRepo(dirname(dir));
  git(dir, "add", "--force", "src/forced.gen.ts");
  rmSync(join(dir, "src/deleted.ts"));
  writeFiles(dir, filesOf(["src/inner/b.ts"]));
  initRepo(join(dir, "src/inner"));
  expect(resolve(dir).files).toEqual(["src/a.ts", "src/forced.gen.ts", "src/inner/b.ts"]);
});

test("a tracked folder that has become a link out of the project is not followed", () => {
  const dir = initRepo(project(["src/a.ts", "src/moved/deep/b.ts"]));
  renameSync(join(dir, "src/moved"), join(dirname(dir), "moved"));
  symlinkSync("../../moved", join(dir, "src/moved"));
  expect(resolve(dir).files).toEqual(["src/a.ts"]);
});

describe("in a workspace", () => {
  const [a, b] = ["packages/a/src/a.ts", "packages/test/src/b.ts"];
  const workspace = () =>
    project([a, b, "packages/a/scripts/s.ts", "packages/a/x.config.ts", "examples/demo/src/d.ts"], {
      "package.json": '{ "workspaces": ["packages/*", "examples/*"] }',
      "packages/a/package.json": '{ "name": "@acme/a" }',
      "packages/test/package.json": '{ "name": "@acme/test" }',
      "examples/demo/package.json": '{ "name": "demo" }',
    });

  test("the default depends on the package that mutest starts in", () => {
    const dir = workspace();
    expect(resolve(dir).files).toEqual([a, b]);
    expect(resolve(join(dir, "packages/a")).files).toEqual([a]);
    expect(resolve(join(dir, "examples/demo")).files).toEqual(["examples/demo/src/d.ts"]);
  });

  test("a package's name is a target", () => {
    const dir = workspace();
    expect(resolve(join(dir, "packages/a"), ["@acme/test"]).files).toEqual([b]);
    expect(resolve(dir, ["!@acme/test"]).files).toEqual([a]);
    expect(() => resolve(dir, ["@acme/tets"])).toThrow('Did you mean "@acme/test"?');
  });

  test("the config's targets start at its folder, keep to the current package, and yield to the command's", () => {
    const dir = workspace();
    const config = {
      configFile: join(dir, "mutest.config.json"),
      configTargets: ["packages/*/s*", "!**/scripts"],
    };
    expect(resolve(dir, [], config).files).toEqual([a, b]);
    expect(resolve(join(dir, "packages/a"), [], config).files).toEqual([a]);
    expect(resolve(dir, ["!@acme/a"], config).files).toEqual([b]);
    expect(resolve(dir, ["packages/a/scripts"], config).files).toEqual(["packages/a/scripts/s.ts"]);
  });
});
