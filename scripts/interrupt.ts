// Ends mutest at seeded moments with SIGINT, SIGTERM and SIGKILL, on each engine and in place. Each time the sources
// must be whole, no worker may be left, and the resumed run must equal an unbroken one.
// Usage: npm run interrupt [-- how many moments]
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { listProcesses } from "../src/sandbox/process/process-table.ts";
import { copyFixture } from "./fixtures.ts";
import { runScript } from "./real/script.ts";
import { bin, repo } from "./real/set-up.ts";

const signals = ["SIGINT", "SIGTERM", "SIGKILL"] as const;
const ways = [["--engine", "warm"], ["--engine", "swap"], ["--in-place"], ["--engine", "warm", "-j", "1"]];

const parent = realpathSync(mkdtempSync(join(tmpdir(), "interrupt-")));
const cwd = join(parent, "project");
const mark = `INTERRUPTED_IN=${parent}`;

function start(args: string[]): ReturnType<typeof execa<{ reject: false }>> {
  const options = { cwd, env: { INTERRUPTED_IN: parent }, reject: false, timeout: 120_000 } as const;
  return execa(process.execPath, [bin, "--format", "classic", ...args], options);
}

function sources(): string {
  const files = globSync("**", { cwd, dot: true, ignore: [".mutest"] }).sort();
  return JSON.stringify(files.map((file) => [file, readFileSync(join(cwd, file), "base64")]));
}

async function verdicts(args: string[]): Promise<string | undefined> {
  const { stdout } = await start(args);
  return String(stdout)
    .match(/^\w+ .* with checksum \w+$/gm)
    ?.sort()
    .join("\n");
}

async function workersEnd(): Promise<boolean> {
  for (let waited = 0; waited < 5000; waited += 50) {
    if (!listProcesses(0).some(({ environment }) => environment().includes(mark))) return true;
    await sleep(50);
  }
  return false;
}

const forget = (): void => rmSync(join(cwd, ".mutest"), { recursive: true, force: true });

await runScript(async ([count = "50"]) => {
  symlinkSync(realpathSync(join(repo, "fixtures/node_modules")), join(parent, "node_modules"), "junction");
  copyFixture("mocha-cjs", cwd);
  const whole = sources();
  const unbroken = [];
  for (const args of ways) {
    const began = performance.now();
    unbroken.push({ args, expected: await verdicts(args), ms: performance.now() - began });
    forget();
  }

  let [faults, ended] = [0, 0];
  for (const [index, percent] of fc
    .sample(fc.noBias(fc.nat(95)), { seed: 1, numRuns: Number(count) })
    .entries()) {
    const { args, expected, ms } = unbroken[index % unbroken.length]!;
    const signal = signals[index % signals.length]!;
    const run = start(args);
    await sleep((ms * percent) / 100);
    run.kill(signal);
    if ((await run).exitCode !== 0) ended += 1;

    const checks = {
      "a worker is left": !(await workersEnd()),
      "the sources are changed": !args.includes("--in-place") && sources() !== whole,
      "the resumed run differs": !expected || (await verdicts(args)) !== expected,
      "the sources are changed after the resumed run": sources() !== whole,
    };
    for (const [fault] of Object.entries(checks).filter(([, found]) => found)) {
      console.log(`${signal} at ${percent}% of mutest ${args.join(" ")}: ${fault}`);
      faults += 1;
    }
    forget();
  }
  console.log(`${count} signals, of which ${ended} came before the run had ended: ${faults} faults.`);
  return faults === 0;
}).finally(() => rmSync(parent, { recursive: true, force: true }));
