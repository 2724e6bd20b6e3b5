import type { Mutant } from "../mutants/mutant.ts";
import type { Test, Verdict } from "../result.ts";
import type { Finding, MutantQueue } from "./engine.ts";
import type { Stage } from "./stages.ts";

export interface Deciding {
  mutants: Mutant[];
  /** The compiler's objection to a mutant, if it has one. */
  typeError(mutant: Mutant): Promise<string | undefined>;
  report(mutant: Mutant, verdict: Verdict): void;
}

export interface Decided {
  flakyTests: Test[];
  skippedTests: Test[];
}

const isOpen = ({ status }: Verdict): boolean => status === "survived" || status === "no-coverage";

function merged(earlier: Verdict | undefined, later: Verdict): Verdict {
  if (!earlier) return later;
  const coveredBy = (earlier.coveredBy ?? later.coveredBy) && [
    ...(earlier.coveredBy ?? []),
    ...(later.coveredBy ?? []),
  ];
  return { ...(later.status === "no-coverage" ? earlier : later), coveredBy };
}

/** Takes each mutant through the stages that have a say on it, until one detects it. Reports each once. */
export async function decide(stages: Stage[], { mutants, typeError, report }: Deciding): Promise<Decided> {
  const open = new Map<Mutant, { stagesLeft: number; verdict?: Verdict }>(
    mutants.map((mutant) => [mutant, { stagesLeft: 0 }]),
  );
  for (const entry of stages.flatMap((stage) => stage.mutants.flatMap((mutant) => open.get(mutant) ?? [])))
    entry.stagesLeft += 1;
  const decided: Decided = { flakyTests: [], skippedTests: [] };

  function note(mutant: Mutant, verdict: Verdict): void {
    const entry = open.get(mutant);
    if (!entry) return;
    entry.verdict = merged(entry.verdict, verdict);
    if (--entry.stagesLeft > 0 && isOpen(verdict)) return;
    open.delete(mutant);
    report(mutant, entry.verdict);
  }

  function compiling(waiting: Mutant[]): MutantQueue {
    const queue = waiting.values();
    return async () => {
      for (const mutant of queue) {
        const reason = await typeError(mutant);
        if (reason === undefined) return mutant;
        note(mutant, { status: "skipped", reason });
      }
      return undefined;
    };
  }

  for (const stage of stages) {
    const waiting = stage.mutants.filter((mutant) => open.has(mutant));
    if (waiting.length > 0) {
      const { engine, baseline } = await stage.open();
      await engine.test(compiling(waiting), (mutant, { evidence: _, ...verdict }: Finding) => {
        note(mutant, { ...verdict, coveredBy: baseline.reaching(mutant)?.tests });
      });
      decided.flakyTests.push(...baseline.flakyTests());
      decided.skippedTests.push(...baseline.skippedTests);
    }
    await stage.close();
  }

  const untested = compiling([...open.keys()]);
  for (let mutant = await untested(); mutant; mutant = await untested()) {
    note(mutant, { status: "no-coverage", reason: "Its package has no tests." });
  }
  return decided;
}
