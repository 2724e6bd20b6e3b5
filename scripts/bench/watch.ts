// How long watch mode takes to show that a saved test has killed a survivor.
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { execa } from "execa";
import { ExitCode, MutestError } from "../../src/util/errors.ts";
import { bin, setUpNode } from "../real/set-up.ts";
import { judge } from "./markdown.ts";
import { type WatchRow, WORKERS } from "./rows.ts";

/** Each test is appended to its file in turn, and stays there. `cwd` is a copy of the project. */
export async function watchFindings({ targets = [], saves, bar }: WatchRow, cwd: string): Promise<string[]> {
  const node = setUpNode(24);
  const env = { PATH: dirname(node) + delimiter + process.env.PATH, NO_COLOR: "1" };
  const args = [bin, ...targets, "--watch", "--concurrency", String(WORKERS)];
  const child = execa(node, args, { cwd, env, reject: false, stdin: "ignore" });
  const lines = child[Symbol.asyncIterator]();

  /** In seconds from now: when the first gap is closed, and when the round ends. */
  async function round(): Promise<{ closed?: number; ended: number }> {
    const began = performance.now();
    let closed: number | undefined;
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const seconds = (performance.now() - began) / 1000;
      if (line.value.startsWith("closed ")) closed ??= seconds;
      if (line.value.startsWith("Waiting for a save")) return { closed, ended: seconds };
    }
    throw new MutestError(`Watch mode ended:\n${(await child).stderr}`, ExitCode.incomplete);
  }

  try {
    const findings = [`The first round took ${(await round()).ended.toFixed(1)} s.`];
    for (const [index, { file, test }] of saves.entries()) {
      const path = join(cwd, file);
      writeFileSync(path, `${readFileSync(path, "utf8")}\n${test}\n`);
      const { closed, ended } = await round();
      if (closed === undefined)
        throw new MutestError(`This test closed no gap:\n${test}`, ExitCode.incomplete);
      const verdict = judge(
        `Save ${index + 1}, seconds until a gap is shown as closed`,
        closed,
        "at most",
        bar,
      );
      findings.push(`${verdict} The round ended after ${ended.toFixed(1)} s.`);
    }
    return findings;
  } finally {
    child.kill("SIGINT");
    await child;
  }
}
