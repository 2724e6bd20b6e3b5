import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { copyFixture } from "../../scripts/fixtures.ts";

export const repo = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(repo, "dist/src/cli/bin.js");
const frameworks = join(repo, "fixtures/node_modules");

export function writeFiles(dir, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), content);
  }
}

/** A project that lasts for one test. The fixtures' frameworks resolve from the folder above it. */
export function tempProject(files = {}, folder = "project") {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), "fixture-")));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  // The unit tests do without them.
  if (existsSync(frameworks)) symlinkSync(realpathSync(frameworks), join(parent, "node_modules"), "junction");
  const dir = join(parent, folder);
  mkdirSync(dir);
  writeFiles(dir, files);
  return dir;
}

/** A copy of `fixtures/<name>`, with `files` written over it. */
export function fixture(name, files = {}, folder = undefined) {
  const dir = tempProject({}, folder);
  copyFixture(name, dir);
  writeFiles(dir, files);
  return dir;
}

/** The environment of a user's shell: ours, less what our own test run added. */
export function userEnv(extra = {}) {
  const own = /^(VITEST|npm_|NODE_ENV$|TEST$|MODE$|DEV$|PROD$|SSR$|BASE_URL$|FORCE_|NO_COLOR$|GITHUB_)/;
  return { ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !own.test(key))), ...extra };
}

/** Runs the built command. Never rejects. */
export function mutest(cwd, args = [], { env, ...options } = {}) {
  if (!existsSync(frameworks)) throw new Error("Run `node scripts/setup.mjs` first.");
  return execa(process.execPath, [bin, ...args], {
    cwd,
    env: userEnv(env),
    extendEnv: false,
    reject: false,
    timeout: 230_000,
    ...options,
  });
}

/** Runs the built command and adds the mutants of its JSON report, each with its `file` and `original` line. */
export async function mutestReport(cwd, args = [], options = {}) {
  const file = join(dirname(cwd), "report.json");
  rmSync(file, { force: true });
  const run = await mutest(cwd, [...args, "--json", file], options);
  if (run.exitCode > 1 && run.exitCode !== 4)
    throw new Error(`mutest exited ${run.exitCode}:\n${run.stderr}`);
  const report = JSON.parse(readFileSync(file, "utf8"));
  const mutants = Object.entries(report.files).flatMap(([path, { source, mutants }]) =>
    mutants.map((mutant) => ({
      ...mutant,
      file: path,
      original: source.split("\n")[mutant.location.start.line - 1].trim(),
    })),
  );
  return { ...run, report, mutants };
}
