// What 50,000 entries add to the run of a small project, in its node_modules or in a git-ignored folder.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execaSync } from "execa";
import { sleepSync } from "../src/sandbox/process/family.ts";
import { bin } from "./real/set-up.ts";

const rounds = 5;
const project = {
  "package.json": JSON.stringify({ scripts: { test: "node --test a.test.js" } }),
  "a.js": "exports.isAdult = (age) => age >= 18;\n",
  "a.test.js": 'require("node:test")("a", () => require("node:assert").ok(require("./a.js").isAdult(18)));\n',
};

/** 1,000 packages of 50 entries, a tenth of them folders, as in real projects. */
function packages(): string[] {
  return Array.from({ length: 45_000 }, (_, at) => {
    const folder = at % 5 === 0 ? "" : `lib-${at % 5}/`;
    return `node_modules/package-${Math.floor(at / 45)}/${folder}${at}.js`;
  });
}

function write(dir: string, files: [string, string][]): string {
  for (const [file, text] of files) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  return dir;
}

const home = mkdtempSync(join(tmpdir(), "bench-copy-"));

function secondsIn(cwd: string): number {
  const env = { XDG_CACHE_HOME: join(home, "cache") };
  rmSync(join(cwd, ".mutest"), { recursive: true, force: true });
  const { durationMs } = execaSync(process.execPath, [bin, "a.js", "-j2"], { cwd, env });
  // The links to git-ignored files are removed after the run.
  sleepSync(2000);
  return durationMs / 1000;
}

try {
  const small = write(join(home, "small"), Object.entries(project));
  const large = write(join(home, "large"), [
    ...Object.entries(project),
    ...packages().map((file): [string, string] => [file, ""]),
  ]);
  const ignored = write(join(home, "ignored"), [
    ...Object.entries({ ...project, ".gitignore": "cache" }),
    ...Array.from({ length: 50_000 }, (_, at): [string, string] => [`cache/${at % 500}/${at}.js`, ""]),
  ]);
  // This run pays for the self-test.
  secondsIn(small);
  const times = Array.from({ length: rounds }, () => {
    rmSync(join(home, "cache/mutest/dependencies"), { recursive: true, force: true });
    return [secondsIn(small), secondsIn(large), secondsIn(large), secondsIn(ignored)];
  });
  for (const [index, name] of [
    "without node_modules",
    "with it, first run",
    "with it, later run",
    "with git-ignored files",
  ].entries()) {
    const sorted = times.map((round) => round[index] ?? 0).sort((a, b) => a - b);
    console.log(`${name}: ${sorted[Math.floor(rounds / 2)]?.toFixed(2)} s`);
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
