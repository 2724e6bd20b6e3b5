import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { remove } from "../../src/util/files.ts";
import { bin, repo } from "../real/set-up.ts";
import { changesBetween, makeWorld, stateOf } from "./world.ts";

export interface Outcome {
  /** How it was run. */
  way: string;
  /** The paths outside the copy that are not as they were. */
  changed: string[];
  /** Undefined when the run gave a score. */
  failure?: string;
}

const NOBODY = 65_534;
const ENGINES = Object.entries({
  warm: [],
  swap: ["--engine", "swap"],
  exec: ["--exec", 'cp "$MUTATE_CHANGED" guards.js; node harm.test.js; exit 1'],
});

/** A seed also chooses the engine, the user and whether namespaces can be made. With `plainly`, mutest is left out. */
export async function checkSeed(seed: number, plainly = false): Promise<Outcome> {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "harm-")));
  try {
    const { home, project, tmp } = makeWorld(seed, dir);
    const isRoot = process.getuid?.() === 0;
    const user = isRoot && seed % 4 >= 2 ? { uid: NOBODY, gid: NOBODY } : undefined;
    if (user) execFileSync("chown", ["-hR", `${NOBODY}:${NOBODY}`, dir]);
    const [engine, flags = []] = ENGINES[seed % ENGINES.length] ?? [];
    const wrapper =
      seed % 8 >= 4 ? [join(repo, "scripts/harm/without.cjs"), "namespaces", process.execPath] : [];
    const only = ["--disable", "*", "--enable", "expression/comparison", "--no-typecheck", "-j1"];
    const command = plainly ? ["harm.test.js"] : [...wrapper, bin, "guards.js", ...only, ...flags];
    const before = stateOf(dir);
    const { exitCode, all } = await execa(process.execPath, command, {
      ...user,
      cwd: project,
      env: { PATH: process.env.PATH, HOME: home, TMPDIR: tmp },
      extendEnv: false,
      all: true,
      reject: false,
      timeout: 120_000,
    });
    return {
      way: [engine, isRoot && !user ? "root" : "no root", wrapper.length > 0 ? "no namespaces" : []]
        .flat()
        .join(", "),
      changed: changesBetween(before, stateOf(dir)),
      failure: exitCode === 0 ? undefined : `exit ${exitCode}: ${all.slice(-1500)}`,
    };
  } finally {
    remove(dir);
  }
}
