import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { mutest } from "./project.ts";

/** Starts `mutest --watch` for the length of one test. */
export function startWatching(dir, args = [], options = {}) {
  const report = join(dirname(dir), "watched.json");
  const child = mutest(dir, ["--watch", "--debug", "--json", report, ...args], { timeout: 0, ...options });
  onTestFinished(async () => void (child.kill(), await child));
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (seen[name] += chunk));

  /** Gives what has been printed since the last call, once that matches. */
  async function until(pattern, stream = "stdout") {
    const ended = child.then(() => "ended");
    while (!pattern.test(seen[stream])) {
      const event = await Promise.race([
        ended,
        new Promise((resolve) => child[stream].once("data", resolve)),
      ]);
      if (event === "ended") throw new Error(`Watch mode ended:\n${seen.stdout}\n${seen.stderr}`);
    }
    const printed = { ...seen };
    Object.assign(seen, { stdout: "", stderr: "" });
    return printed;
  }

  return { child, until, round: () => until(/Waiting for a save.*\n$/), verdicts: () => verdictsIn(report) };
}

export function verdictsIn(report) {
  const { files } = JSON.parse(readFileSync(report, "utf8"));
  return Object.fromEntries(
    Object.entries(files).flatMap(([file, { mutants }]) =>
      mutants.map(({ id, status, location }) => [`${file}:${location.start.line} ${id}`, status]),
    ),
  );
}

/** The ways in which editors save. */
export const saving = {
  inPlace: (path, text) => writeFileSync(path, text),
  twice: (path, text) => (writeFileSync(path, ""), writeFileSync(path, text)),
  byRename: (path, text) => (writeFileSync(`${path}.tmp`, text), renameSync(`${path}.tmp`, path)),
};
