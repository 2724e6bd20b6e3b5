// How much faster mutest is than its own reference, and whether the two agree.
import type { MutantResult, Status } from "../../src/model/result.ts";
import { readJsonReport } from "../../src/report/files/json-read.ts";
import { setUpProject } from "../real/set-up.ts";
import { judge } from "./markdown.ts";
import type { SwapRow } from "./rows.ts";
import { fileOf, type Run, runMutest } from "./tools.ts";

const verdicts: Partial<Record<Status, string>> = {
  killed: "detected",
  timeout: "detected",
  survived: "undetected",
  "no-coverage": "undetected",
  skipped: "skipped",
  ignored: "ignored",
};

export async function againstSwap(
  row: string,
  { project, targets = [], bar }: SwapRow,
): Promise<{ runs: Run[]; findings: string[] }> {
  const cwd = setUpProject(project);
  async function side(label: string, flags: string[]): Promise<{ run: Run; mutants: MutantResult[] }> {
    const job = { row, cwd, label, anyEngine: true };
    const run = await runMutest(job, [...targets, ...flags, "--no-cache"]);
    return { run, mutants: readJsonReport(fileOf(job, "json")).mutants };
  }
  const ours = await side("mutest", []);
  const swap = await side("mutest --engine swap", ["--engine", "swap"]);

  const [what, ratio] = ["Time, swap over no flags", swap.run.seconds / ours.run.seconds];
  const different = differences(ours.mutants, swap.mutants);
  const findings = [
    bar === undefined ? `${what}: **${ratio.toFixed(2)}**.` : judge(what, ratio, "at least", bar),
    `Verdicts that differ: **${different.length}**.`,
    ...different,
  ];
  return { runs: [ours.run, swap.run], findings };
}

/** A mutant that gets no verdict counts, even when it gets none from both. */
function differences(ours: MutantResult[], swap: MutantResult[]): string[] {
  const byChecksum = (mutants: MutantResult[]): Map<string, MutantResult> =>
    new Map(mutants.map((mutant) => [mutant.checksum, mutant]));
  const sides = [byChecksum(ours), byChecksum(swap)];
  return [...byChecksum([...ours, ...swap]).values()].flatMap(({ checksum, file, location, mutator }) => {
    const [first, second] = sides.map((side) => side.get(checksum)?.status);
    if (first && second && verdicts[first] && verdicts[first] === verdicts[second]) return [];
    const place = `${file}:${location.start.line}:${location.start.column}`;
    return `${place} ${mutator} (${checksum}): ${first ?? "missing"}, and ${second ?? "missing"} on swap.`;
  });
}
