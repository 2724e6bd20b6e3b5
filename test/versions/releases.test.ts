// `npm run matrix` runs this file on other releases, which it names in MUTEST_RELEASE.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { fixture, tempProject, userEnv } from "../support/project.ts";
import { annotatedVerdicts, runners } from "../support/runners.ts";
import { versionFolder, withPackagesOf } from "../support/versions.ts";

const releases = process.env.MUTEST_RELEASE
  ? [JSON.parse(process.env.MUTEST_RELEASE)]
  : [
      { runner: "vitest", name: "Vitest 2.1", folder: versionFolder("vitest-2") },
      { runner: "vitest", name: "Vitest 4.0", folder: versionFolder("vitest-4-0") },
      { runner: "mocha", name: "Mocha 12", folder: versionFolder("mocha-12") },
    ];

function trapsLeftOut(runner) {
  // These keep `npm test` quick. The matrix runs them.
  if (!process.env.MUTEST_RELEASE) return ["loops", "order", "text", "waiting"];
  // All of Mocha's files are one unit. With this one in it, no mutant would have loop guards.
  return runner === "mocha" ? ["text"] : [];
}

/** Releases differ in which faults fail a run, so a plain run of `test/a.js` has to say. */
async function failsPlainly(args, text) {
  const cwd = tempProject({ "test/a.js": text });
  return (await execa(process.execPath, args, { cwd, env: userEnv(), extendEnv: false, reject: false }))
    .failed;
}

const rejection = `it("rejects", (done) => { Promise.reject(new Error("no")); setTimeout(done, 20); });`;
const failingSuite = `require("node:test").describe("throws", () => { throw new Error("no"); });`;

test.each(releases)(
  "$name runs warm, with the verdicts that the traps call for",
  async ({ runner, folder }) => {
    const dir = withPackagesOf(folder, fixture("traps", runners[runner]));
    for (const name of trapsLeftOut(runner))
      for (const file of [`src/${name}.ts`, `test/${name}.test.ts`]) rmSync(join(dir, file));
    const exceptions = {};
    if (runner === "mocha") {
      const mocha = join(folder, "node_modules/mocha/bin/mocha.js");
      if (!(await failsPlainly([mocha], rejection))) exceptions["src/late.ts:3"] = "Survived";
    }
    if (runner === "node" && !(await failsPlainly(["--test"], failingSuite)))
      Object.assign(exceptions, { "src/hooks.ts:6": "Survived", "src/hooks.ts:14": "Survived" });
    const { stderr, actual, expected } = await annotatedVerdicts(dir, [
      "--enable",
      "arithmetic/bitwise",
      "--enable",
      "function/default-value",
      "-j",
      "1",
    ]);
    expect(stderr).toContain(`Runner ${runner}, engine warm`);
    expect(stderr).not.toContain("swap");
    expect(Object.keys(expected).length).toBeGreaterThan(10);
    expect(actual).toEqual({ ...expected, ...exceptions });
  },
);
