import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeText } from "../../src/model/source.ts";
import { findProject, packageOf } from "../../src/project/find.ts";
import { link, projectOf } from "../suites/support.ts";

const members = {
  "packages/a/package.json": { name: "@x/a" },
  "packages/a/src/index.ts": "",
  "packages/a/node_modules/dep/package.json": { name: "dep" },
  "packages/ab/package.json": { name: "@x/ab" },
  "packages/old/package.json": { name: "old" },
  "packages/notes/readme.md": "",
  "examples/demo/package.json": { name: "demo" },
};

describe.each([
  ["npm", { "package.json": { workspaces: ["./packages/*/", "!packages/old"] } }],
  ["Yarn 1", { "package.json": { workspaces: { packages: ["packages/a*"], nohoist: ["**/x"] } } }],
  [
    "pnpm",
    {
      "package.json": {},
      "pnpm-workspace.yaml": "packages:\r\n  - 'packages/**' # all\r\n  - '!**/old/**'\r\n",
    },
  ],
  ["pnpm without a root package.json", { "pnpm-workspace.yaml": "packages: [packages/a, packages/ab, .]" }],
])("a workspace of %s", (_, files) => {
  test("is found from inside a member", () => {
    const root = projectOf({ ...members, ...files });
    const a = { name: "@x/a", dir: "packages/a" };
    const packages = [{ dir: "." }, a, { name: "@x/ab", dir: "packages/ab" }];
    expect(findProject(join(root, "packages/a/src"))).toEqual({ root, packages, current: a });
    expect(findProject(join(root, "packages/notes"))).toEqual({ root, packages, current: { dir: "." } });
  });

  test.each(["examples/demo", "packages/old"])("does not own %s, which only lies below it", (dir) => {
    const root = join(projectOf({ ...members, ...files }), dir);
    expect(findProject(root)).toMatchObject({ root, packages: [{ dir: "." }] });
  });
});

test("a file belongs to the innermost package", () => {
  const project = findProject(
    projectOf({
      ...members,
      "package.json": { workspaces: ["packages/*"] },
      "packages/a/package.json": { workspaces: ["inner"] },
      "packages/a/inner/package.json": {},
    }),
  );
  const files = ["packages/a/x.ts", "packages/ab/x.ts", "packages/a/inner/x.ts", "packages/abc/x.ts", "x.ts"];
  expect(files.map((file) => packageOf(project, file).dir)).toEqual([
    "packages/a",
    "packages/ab",
    "packages/a/inner",
    ".",
    ".",
  ]);
});

test("the root is a real path, and the folder itself when there is no package.json", () => {
  const dir = projectOf({ "real/a.ts": "" });
  link(dir, "linked", "real");
  expect(findProject(join(dir, "linked")).root).toBe(join(dir, "real"));
});

test("a member outside the root is no member", () => {
  const dir = projectOf({ "root/package.json": { workspaces: ["../other"] }, "other/package.json": {} });
  expect(findProject(join(dir, "root")).packages).toEqual([{ dir: "." }]);
});

test.each(["utf8-bom", "utf16le", "utf16be"])("reads a package.json saved as %s with CRLF", (encoding) => {
  const root = projectOf({ "package.json": encodeText('\r\n{\r\n"name": "größe"\r\n}\r\n', encoding) });
  expect(findProject(root).current.name).toBe("größe");
});

test.each([
  ["package.json", '{ "name": "a", }', /Cannot read .*package\.json: .*JSON/],
  ["package.json", "", /Cannot read .*package\.json/],
  ["package.json", "[]", /package\.json must hold a JSON object/],
  ["packages/a/package.json", "{", /Cannot read .*packages.a.package\.json/],
  ["pnpm-workspace.yaml", "packages: [a", /Cannot read .*pnpm-workspace\.yaml: .*line 1/],
])("a broken %s (%j) is a usage error", (file, text, message) => {
  const root = projectOf({ "package.json": { workspaces: ["packages/*"] }, [file]: text });
  expect(() => findProject(root)).toThrow(
    expect.objectContaining({ exitCode: 2, message: expect.stringMatching(message) }),
  );
});

test("a broken package.json above the project does not matter", () => {
  const root = join(projectOf({ "package.json": "{", "app/package.json": {} }), "app");
  expect(findProject(root).root).toBe(root);
});
