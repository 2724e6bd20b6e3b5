import { join } from "node:path";
import { expect, test } from "vitest";
import { scanDependency } from "../../src/executors/dependencies/scan.ts";
import { surelyUnrelated } from "../../src/executors/dependencies/search.ts";
import { scanModule } from "../../src/runners/host/import-scan.ts";
import { stubEnv } from "../sandbox/support.ts";
import { tempProject } from "../support/project.ts";

test.each([
  ["require(`./locale/${name}.js`)", undefined],
  ['require("../data/" + name + ".js")', undefined],
  ["import(`@img/sharp-${platform}`)", undefined],
  ['require("../../../" + name)', true],
  ["require(`${dir}/index.js`)", true],
  ["require(`@${name}`)", true],
  ["require(`file://${path}`)", true],
])("whether %s in a package may load a source", (code, expected) => {
  expect(scanDependency("/app/node_modules/lib/dist/index.js", code).computes).toBe(expected);
});

test("a module that is known to be harmless does not speak for the rest of its package", () => {
  const starts = 'require("node:child_process");';
  const files = [
    "detect-libc/lib/detect-libc.js",
    "detect-libc/lib/other.js",
    "my-detect-libc/lib/detect-libc.js",
  ];
  const dir = tempProject(Object.fromEntries(files.map((file) => [`node_modules/${file}`, starts])));
  stubEnv("XDG_CACHE_HOME", join(dir, "cache"));
  const units = files.map((id) => ({ id, dependencies: [join(dir, "node_modules", id)] }));
  expect(surelyUnrelated({ units, frameworkFiles: "$^" }, { debug() {} })).toEqual([files[0]]);
});

test.each(['app.set("view engine", "jsx");', 'res.render("home");'])(
  "a source with %s may load any other",
  (code) => {
    expect([scanModule("a.js", code), scanModule("a.js", "root.render(tree);")?.imports]).toEqual([
      undefined,
      [],
    ]);
  },
);
