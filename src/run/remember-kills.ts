import type { Past } from "../cache/past.ts";
import type { Baseline, TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { MutantResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { git } from "../mutants/targets/git.ts";
import { isPathInput, WHOLE_PROJECT } from "../runtime/trace/inputs.ts";
import { memoizeWeakly } from "../util/collections.ts";
import type { Plan } from "./plan.ts";

/** The commit that the working tree holds, if it holds nothing else. */
function cleanCommit(root: string): string | undefined {
  const status = git(root, [
    "-c",
    "core.fsmonitor=",
    "status",
    "--porcelain=v2",
    "--branch",
    "--untracked-files=normal",
    "--",
    ".",
  ]);
  return status.ok && !/^[^#]/m.test(status.text.trim())
    ? /^# branch\.oid (\w+)$/m.exec(status.text)?.[1]
    : undefined;
}

export interface Remembering {
  /** Takes one suite's verdict, with what that suite's baseline has shown. */
  onDetected(mutant: Mutant, verdict: TestedVerdict, baseline?: Baseline): void;
  /** Takes a final verdict. */
  onVerdict(result: MutantResult): void;
}

/** With `firstTests` it only brings known kills up to date, since every later change pays for each that it knows. */
export function remembering(past: Past, { project, firstTests }: Plan): Remembering {
  const commit = cleanCommit(project.root);
  const known = new Map(past.kills().map(({ checksum, inputs }) => [checksum, inputs]));
  const listsOf = memoizeWeakly((_baseline: Baseline) => new Map<string, string[] | undefined>());

  function inputsOf(mutant: Mutant, { evidence }: TestedVerdict, baseline: Baseline): string[] | undefined {
    const [lists, key] = [listsOf(baseline), JSON.stringify(evidence)];
    if (!evidence || lists.has(key)) return lists.get(key);
    const units = baseline.reaching(mutant)?.units.filter(({ id }) => evidence.units.includes(id));
    const all = [
      ...baseline.sharedInputs,
      ...evidence.inputs,
      ...(units?.flatMap(({ inputs }) => inputs ?? WHOLE_PROJECT) ?? [WHOLE_PROJECT]),
    ];
    return lists
      .set(key, all.includes(WHOLE_PROJECT) ? undefined : [...new Set(all.filter(isPathInput))].sort())
      .get(key);
  }

  return {
    onDetected(mutant, verdict, baseline) {
      if (firstTests && !known.has(mutant.checksum)) return;
      const inputs = baseline ? inputsOf(mutant, verdict, baseline) : known.get(mutant.checksum);
      past.noteKill({ ...mutant, killedBy: verdict.killedBy, inputs, commit });
    },
    onVerdict: (result) =>
      void (commit && !firstTests && isUndetected(result) && past.noteUndetected(result, commit)),
  };
}
