// Runs the built command with Node for Windows, under Wine. Words in the arguments pick cases by name.
import assert from "node:assert/strict";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { globSync } from "tinyglobby";
import { messageOf } from "../../src/util/errors.ts";
import { bin, commitAll } from "../real/set-up.ts";
import { type Case, cases, sources, verdicts } from "./cases.ts";
import { node, setUpWine, stopWine, windowsPath, wine } from "./wine.ts";

interface Report {
  files: Record<string, { mutants: { replacement: string; status: string }[] }>;
}

function makeProject(root: string, { script, files, modules }: Case): void {
  const manifest = JSON.stringify({ type: "module", scripts: { test: script } });
  const all = { "package.json": manifest, ".gitignore": "node_modules\n", ...sources, ...files };
  for (const [file, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  commitAll(root);
  if (modules) cpSync(modules(), join(root, "node_modules"), { recursive: true });
}

function contentsOf(root: string): Map<string, Buffer> {
  const files = globSync("**", { cwd: root, dot: true, ignore: [".mutest"] });
  return new Map(files.map((file) => [file, readFileSync(join(root, file))]));
}

function check(each: Case, home: string): void {
  // Spaces try the quoting of commands, and of the guard's path in NODE_OPTIONS.
  const [root, temp, report] = [join(home, "my project"), join(home, "my temp"), join(home, "report.json")];
  makeProject(root, each);
  mkdirSync(temp);
  const before = contentsOf(root);
  // Wine sets TEMP and LOCALAPPDATA anew in its first process, so a preload sets them for mutest.
  const folders = { TEMP: windowsPath(temp), LOCALAPPDATA: windowsPath(join(home, "cache")) };
  const preload = join(home, "folders.cjs");
  writeFileSync(preload, `Object.assign(process.env, ${JSON.stringify(folders)});`);
  const args = ["src", "--concurrency", "2", "--json", windowsPath(report), ...(each.args ?? [])];
  const { code, output } = wine([node, "--require", windowsPath(preload), windowsPath(bin), ...args], root, {
    // In lower case, as VS Code gives it.
    PROJECT_DRIVE: "z:",
    PROJECT_FOLDER: root,
  });

  try {
    assert.notEqual(code, undefined, "The command did not exit.");
    const after = contentsOf(root);
    const changed = [...before.keys(), ...after.keys()].filter(
      (file) => !isDeepStrictEqual(before.get(file), after.get(file)),
    );
    assert.deepEqual([...new Set(changed)], []);
    assert.deepEqual(
      readdirSync(temp).filter((name) => name.startsWith("mutest-")),
      [],
    );
    if ("stop" in each.expected) {
      assert.match(output, each.expected.stop);
      assert.equal(code, 4);
      return;
    }
    assert.equal(code, 0);
    assert.equal(/, engine (\w+),/.exec(output)?.[1], each.expected.engine);
    if (each.expected.engine === "warm") assert.doesNotMatch(output, /swap engine/);
    const { files } = JSON.parse(readFileSync(report, "utf8")) as Report;
    const mutants = files["src/max.js"]?.mutants ?? [];
    assert.deepEqual(
      Object.fromEntries(mutants.map(({ replacement, status }) => [replacement, status])),
      verdicts,
    );
  } catch (error) {
    throw new Error(`${messageOf(error)}\nmutest printed:\n${output}`, { cause: error });
  }
}

const words = process.argv.slice(2);
const picked = cases.filter(({ name }) => words.every((word) => name.includes(word)));
if (picked.length === 0) throw new Error(`No case has "${words.join(" ")}" in its name.`);

setUpWine();
for (const each of picked) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "smoke-")));
  try {
    check(each, home);
    console.log(`ok    ${each.name}`);
  } catch (error) {
    console.log(`FAIL  ${each.name}\n${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    stopWine();
    rmSync(home, { recursive: true, force: true });
  }
}
