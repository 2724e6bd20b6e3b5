import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { inSeatbelt, seatbeltArguments, seatbeltComplaint } from "../../src/sandbox/confine/seatbelt.ts";
import { listWithPs } from "../../src/sandbox/process/ps.ts";
import { link } from "../suites/support.ts";
import { inBreadth } from "../support/breadth.ts";
import { bin, repo, tempProject, userEnv, writeFiles } from "../support/project.ts";
import { comparisonsOnly, smallProject } from "../support/small-project.ts";
import { beside, contentsOf, fixedTmpPath, listening } from "./support.ts";

async function runWithout(lacking, dir, home) {
  const report = join(beside(dir, "reports"), "r.json");
  const command = [join(repo, "scripts/harm/without.cjs"), lacking, process.execPath, bin];
  const { stderr } = await execa(
    process.execPath,
    [...command, "src", ...comparisonsOnly, "-j2", "--json", report],
    {
      cwd: dir,
      env: userEnv({ HOME: home, XDG_CACHE_HOME: beside(dir, "cache") }),
      extendEnv: false,
    },
  );
  const { mutants } = JSON.parse(readFileSync(report, "utf8")).files["src/a.js"];
  return {
    warnings: stderr.match(/^warning.*/gm) ?? [],
    reasons: mutants.map(({ statusReason }) => statusReason?.split("\n")[0]),
  };
}

describe.each(
  inBreadth(
    [
      ["landlock", true, []],
      ["seccomp", true, [expect.stringContaining("confines the tests only in part")]],
      ["landlock,seccomp", false, [expect.stringContaining("The system does not confine the tests")]],
    ],
    ["landlock,seccomp"],
  ),
)("on a Linux without %s", (lacking, stopsShells, warnings) => {
  test("tests write to private files, mutants are stopped, and what is left open is said once", async () => {
    const live = await listening();
    const dir = smallProject(
      {},
      {
        "../home/.app/a": "old",
        "../home/.shell/a": "old",
        "../lib/a": "old",
        "../notes/a": "old",
        "node_modules/dep/a": "old",
      },
    );
    const [home, notes] = [join(dir, "../home"), join(dir, "../notes/a")];
    // Landlock alone cannot open the folder that this project lies in.
    const lendsTmp = lacking.includes("landlock");
    const fixed = fixedTmpPath();
    writeFiles(fixed, { old: "" });
    link(dir, "node_modules/lib", "../lib");
    writeFiles(dir, {
      "src/a.js": `const { execSync } = require("node:child_process");
exports.byNode = (n) => n > 0 && require("node:fs").rmSync("${notes}");
exports.calls = (n) => n > 0 && new Promise((done, fail) => require("node:net").connect(${live.port}, done).on("error", fail));
${stopsShells ? `exports.byShell = (n) => n > 0 && execSync("echo new > ${notes}");` : ""}`,
      "test/a.test.js": `const fs = require("node:fs");
require("node:test")("a", async () => {
  for (const path of [process.env.HOME + "/.app/a", "node_modules/lib/a"]) {
    fs.appendFileSync(path, "new");
    require("node:assert").equal(fs.readFileSync(path, "utf8"), "oldnew");
  }
  ${lendsTmp ? `fs.writeFileSync(fs.mkdtempSync("${fixed}/") + "/a", "");` : ""}
  ${stopsShells ? 'require("node:child_process").execSync("echo new >> ~/.shell/a");' : ""}
  require("node:child_process").execSync("grep -qx old node_modules/dep/a && echo new > node_modules/dep/a");
  for (const call of Object.values(require("../src/a.js"))) await call(0);
});`,
    });
    const stateNow = () => [dir, home, join(dir, "../lib"), notes].map((path) => contentsOf(path));
    const before = stateNow();
    const run = await runWithout(lacking, dir, home);
    expect(run.warnings).toEqual(warnings);
    expect(run.reasons.slice(0, 2)).toEqual([
      `mutest stopped it from changing ${notes}.`,
      `mutest stopped it from connecting to 127.0.0.1:${live.port}.`,
    ]);
    expect([stateNow(), live.connections]).toEqual([before, 0]);
  });
});

describe("for macOS", () => {
  const bounds = {
    own: ['/t/a"b'],
    allowed: ["/out"],
    shared: ["/t"],
    precious: ["/t/home"],
    logs: "/t/logs",
  };

  test("the profile denies before it allows the sandbox's own, and holds no path", () => {
    const launch = inSeatbelt(seatbeltArguments(bounds), { file: "npm test", args: [], shell: true });
    const profile = launch.args[launch.args.indexOf("-p") + 1];
    const rules = Array.from(
      profile.matchAll(/\((\w+) file-write\* \(subpath \(param "(\w+)"/g),
      ([, verdict, name]) => [
        verdict,
        launch.args.find((arg) => arg.startsWith(`${name}=`)).slice(name.length + 1),
      ],
    );
    expect(rules).toEqual([
      ["allow", "/t"],
      ["deny", "/t/home"],
      ["allow", '/t/a"b'],
      ["allow", "/out"],
      ["allow", "/t/logs"],
    ]);
    expect([profile.includes("/t/"), launch.args.slice(-3)]).toEqual([false, ["/bin/sh", "-c", "npm test"]]);
  });

  test.skipIf(process.platform === "darwin")("the probe fails where sandbox-exec does not work", () => {
    const dir = tempProject();
    expect(seatbeltComplaint(seatbeltArguments(bounds), dir, dir)).toMatch(/^sandbox-exec fails: .*ENOENT/);
  });

  test.runIf(spawnSync("lsof", ["-v"]).status === 0)("a young orphan is known by its working folder", () => {
    const dir = tempProject();
    const pid = Number(
      spawnSync("sh", ["-c", "env -i sleep 100 >/dev/null 2>&1 & echo $!"], { cwd: dir }).stdout,
    );
    onTestFinished(() => void process.kill(pid, "SIGKILL"));
    const orphan = listWithPs("-e").find((each) => each.pid === pid);
    // A process above this one may adopt orphans in the place of init.
    expect(orphan.cwd()).toBe(orphan.parent === 1 ? dir : undefined);
  });
});
