// Runs the rows of rows.ts and prints each as Markdown when it is done. It exits 1 if a run fails, not if a bar is missed.
// Usage: npm run bench -- [row names] [file:first-last ...] [--only mutest|stryker] [--reuse]
// Line ranges replace the rows' targets, for a quick trial. The flags are for the rows that compare the two tools.
import { parseArgs } from "node:util";
import { MutestError, usageError } from "../../src/util/errors.ts";
import { runScript } from "../real/script.ts";
import { preamble, table } from "./markdown.ts";
import { type Row, rows } from "./rows.ts";
import { runRow, type Sides } from "./run-row.ts";

function subjectOf(row: Row): string {
  if (row.kind === "scale") return "A generated project";
  const targets = row.kind === "since" ? [row.change.file] : (row.targets ?? ["all sources"]);
  return `${row.project}: ${targets.join(", ")}`;
}

async function printRow(name: string, row: Row, sides: Sides): Promise<boolean> {
  const heading = `## ${name}\n\n${subjectOf(row)}`;
  try {
    const { runs, findings } = await runRow(name, row, sides);
    console.log(
      `${heading}\n\n${runs.length > 0 ? `${table(runs)}\n\n` : ""}${findings.map((line) => `- ${line}\n`).join("")}`,
    );
    return true;
  } catch (error) {
    if (!(error instanceof MutestError)) throw error;
    console.log(`${heading}\n\n**Failed**: ${error.message}\n`);
    return false;
  }
}

function parse(args: string[]): { words: string[]; sides: Sides } {
  const options = { only: { type: "string" }, reuse: { type: "boolean", default: false } } as const;
  try {
    const {
      positionals,
      values: { only, reuse },
    } = parseArgs({ args, options, allowPositionals: true });
    if (only === undefined || only === "mutest" || only === "stryker")
      return { words: positionals, sides: { only, reuse } };
    throw new Error(`--only takes mutest or stryker, not "${only}".`);
  } catch (error) {
    throw usageError((error as Error).message);
  }
}

await runScript(async (args) => {
  const { words, sides } = parse(args);
  const ranges = words.filter((arg) => /:\d+-\d+$/.test(arg));
  const names = words.filter((arg) => !ranges.includes(arg));
  const unknown = names.find((name) => !Object.hasOwn(rows, name));
  if (unknown !== undefined) {
    throw usageError(`No row is named "${unknown}". Choose from: ${Object.keys(rows).join(", ")}.`);
  }
  console.log(preamble());
  const results = [];
  for (const name of names.length > 0 ? names : Object.keys(rows)) {
    results.push(
      await printRow(name, { ...rows[name]!, ...(ranges.length > 0 && { targets: ranges }) }, sides),
    );
  }
  return results.every(Boolean);
});
