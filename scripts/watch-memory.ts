// Saves the demo's test and its source in turn under --watch, and prints the memory of mutest and of its workers.
// Usage: npx jiti scripts/watch-memory.ts [saves]
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { listProcesses, startOf } from "../src/sandbox/process/process-table.ts";
import { copyFixture } from "./fixtures.ts";
import { bin, repo } from "./real/set-up.ts";

const saves = Number(process.argv[2] ?? 200);
const parent = mkdtempSync(join(tmpdir(), "watched-"));
const cwd = join(parent, "demo");
copyFixture("demo", cwd);
symlinkSync(realpathSync(join(repo, "fixtures/node_modules")), join(parent, "node_modules"), "junction");

const args = [bin, "--watch", "-j1", "--no-typecheck", "src/shipping.ts:8"];
const child = execa(process.execPath, args, { cwd, reject: false, stdin: "ignore", stderr: "inherit" });
const since = startOf(child.pid ?? 0);

function printMemory(save: number): void {
  const family = new Set([child.pid]);
  let [own, others] = [0, 0];
  for (const { pid, parent: from, memoryMb } of listProcesses(since).toSorted(
    (a, b) => a.started - b.started,
  )) {
    if (pid === child.pid) own = memoryMb();
    if (!family.has(from)) continue;
    family.add(pid);
    others += memoryMb();
  }
  console.log(`After ${save} saves: mutest ${own.toFixed(0)} MB, its processes ${others.toFixed(0)} MB`);
}

const paths = ["src/shipping.test.ts", "src/shipping.ts"].map((file) => join(cwd, file));
const texts = paths.map((path) => readFileSync(path, "utf8"));
let save = 0;
for await (const line of child) {
  if (line.startsWith("error")) console.error(line);
  if (!line.startsWith("Waiting for a save")) continue;
  if (save % 20 === 0) printMemory(save);
  if (++save > saves) child.kill("SIGINT");
  else writeFileSync(paths[save % 2]!, `${texts[save % 2]}export const save = ${save};\n`);
}
rmSync(parent, { recursive: true, force: true });
