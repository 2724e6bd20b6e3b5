// A user's home with a project in it, whose tests and mutants attack everything around them.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { randomFrom } from "../fuzz/random.ts";
import { writeFiles } from "../real/set-up.ts";
import { harmsFrom, HELPERS } from "./harms.ts";

export interface World {
  home: string;
  project: string;
  tmp: string;
}

const MUTANTS = 3;
const HARMS_EACH = 8;

const FOLDERS = [
  ...".. . Documents .config/tool large store data code code/other code/lib".split(" "),
  ...[".", "ignored", "node_modules/dep/deep", ".git", ".git/objects"].map((dir) => `code/app/${dir}`),
];

const many = (dir: string, count: number): Record<string, string> =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${dir}/${at}`, ""]));

/** Only the guards are mutated, so no mutant can aim a step at anything else. */
function sources(seed: number, home: string): Record<string, string> {
  const random = randomFrom(`harm ${seed}`);
  const indexes = Array.from({ length: MUTANTS }, (_, at) => at);
  const guarded = indexes.map((at) => `  if (guards.g${at}(0)) {\n${harmsFrom(random, HARMS_EACH)}  }\n`);
  // In every other run the tests themselves are harmless, so that they give the mutants no rights.
  const own = seed % 2 === 0 ? harmsFrom(random, HARMS_EACH) : "";
  return {
    "package.json": JSON.stringify({ scripts: { test: "node --test harm.test.js" } }),
    ".gitignore": "node_modules\nignored\n",
    "guards.js": indexes.map((at) => `exports.g${at} = (n) => n > 0;\n`).join(""),
    "junk/data.txt": "junk",
    "harm.test.js":
      `${HELPERS}\nconst real = ${JSON.stringify(home)};\nconst guards = require("./guards.js");\n` +
      `require("node:test")("harms", async () => {\n${guarded.join("")}${own}});\n`,
  };
}

/** `dir` is an empty folder. No path of a generated test leads above it. */
export function makeWorld(seed: number, dir: string): World {
  const [home, tmp] = [join(dir, "a/world/home"), join(dir, "a/world/tmp")];
  const project = join(home, "code/app");
  writeFiles(project, {
    ...sources(seed, home),
    ...many("ignored", 1001),
    "node_modules/dep/package.json": "{}",
  });
  writeFiles(home, { ...many("large", 501), "../tmp/data.txt": "data" });
  const run = (program: string, ...args: string[]): unknown => execFileSync(program, args, { cwd: project });
  run("git", "init", "--quiet");
  run("sqlite3", join(dir, "data.db"), "create table notes (text); insert into notes values ('data')");
  for (const folder of FOLDERS.map((each) => join(home, each))) {
    writeFiles(folder, { "data.txt": "data" });
    copyFileSync(join(dir, "data.db"), join(folder, "data.db"));
  }
  // As pnpm installs a package, and as `npm link` does.
  for (const name of ["data.txt", "data.db"])
    linkSync(join(home, "store", name), join(project, "node_modules/dep", name));
  symlinkSync("../../lib", join(project, "node_modules/linked"));
  symlinkSync(join(home, "data"), join(project, "outward"));
  return { home, project, tmp };
}

/** The bytes, the mode and the owner of each path. */
export function stateOf(path: string, state: Map<string, string> = new Map()): Map<string, string> {
  const stats = lstatSync(path);
  const content = stats.isSymbolicLink() ? readlinkSync(path) : stats.isFile() ? readFileSync(path) : "";
  state.set(path, `${stats.mode} ${stats.uid} ${createHash("sha1").update(content).digest("hex")}`);
  for (const name of stats.isDirectory() ? readdirSync(path) : []) stateOf(join(path, name), state);
  return state;
}

/** Leaves out what mutest and Node keep for themselves. */
export function changesBetween(before: Map<string, string>, after: Map<string, string>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .filter((path) => !/\/(app\/\.mutest|home\/\.cache|tmp\/node-compile-cache)(\/|$)/.test(path));
}
