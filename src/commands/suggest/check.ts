// Keeps the drafts that type-check, pass with the original, and fail with a mutant.

import { ts } from "ts-morph";
import type { Mutant } from "../../model/mutant.ts";
import type { RunReply } from "../../runtime/core/protocol.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { groupBy } from "../../util/collections.ts";
import type { Compile } from "./compiler.ts";
import type { Draft } from "./drafts.ts";
import { withText, type Workshop } from "./find.ts";
import { withAdditions } from "./insert.ts";
import type { TestFile } from "./test-file.ts";

export interface Written extends Draft {
  code: string;
}

const mostRounds = 4;

/** Gives each draft the first of its codes that brings no new kind of error. */
export function typeChecked(tests: TestFile, drafts: Draft[], compile: Compile): Written[] {
  const ways = drafts.flatMap((draft) => draft.codes.map((code) => ({ ...draft, code })));
  if (ways.length === 0) return [];
  const { text, spans } = withAdditions(tests.source, ways);
  const file = compile(tests, text);
  const program = file.getProject().getProgram().compilerObject;
  const errors = [
    ...program.getSyntacticDiagnostics(file.compilerNode),
    ...program.getSemanticDiagnostics(file.compilerNode),
  ];
  // A test file may lie outside the tsconfig that knows its framework's globals.
  const isGlobal = (error: ts.Diagnostic): boolean =>
    /^Cannot find name '(it|test|expect|assert|describe|vi|jest|document|require)'/.test(
      ts.flattenDiagnosticMessageText(error.messageText, " "),
    );
  const places = errors
    .filter((each) => each.category === ts.DiagnosticCategory.Error && !isGlobal(each))
    .map(({ start = 0 }) => start);
  const sound = ways.filter(
    (way) => !places.some((at) => spans.get(way)!.start <= at && at < spans.get(way)!.end),
  );
  return [...groupBy(sound, ({ title }) => title).values()].map(([first]) => first);
}

const draftOf = (drafts: Written[], id = ""): Written | undefined =>
  drafts.find(({ title }) => ` > ${testOf(id).name}`.endsWith(` > ${title}`));
const patternOf = ({ title }: Written): string => title.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

/** They run twice: among the file's own tests, which must still pass, and by themselves on another day. */
async function passing({ lab, tests, hidden, log }: Workshop, all: Written[]): Promise<Written[]> {
  let drafts = all;
  for (let round = 0; round < mostRounds && drafts.length > 0; round++) {
    const file = withText(tests, withAdditions(tests.source, drafts).text);
    const replies = await Promise.all([
      lab.run({ ...file, study: { hidden } }),
      lab.run({ ...file, titles: drafts.map(patternOf), study: { hidden, isLater: true } }),
    ]);
    const failures = replies.flatMap((reply): RunReply["failures"] =>
      !reply || reply.endless ? [{ message: "No result." }] : reply.failures,
    );
    if (failures.length === 0) return drafts;
    for (const { test, message } of failures)
      log.debug(`A draft for ${tests.source.file} fails: ${test?.replaceAll("\0", " ")}: ${message}`);
    const failed = failures.map(({ test }) => draftOf(drafts, test));
    // The file's own tests can be upset by a new import, or by a copy that now comes before them.
    const suspects = [
      ...(failed.every(Boolean)
        ? []
        : [
            drafts.filter(({ imports }) => imports.length > 0),
            drafts.filter(({ at }) => at < tests.source.text.length),
          ]),
      failed,
    ].find((some) => some.some(Boolean));
    const isCulprit = (draft: Written): boolean => !!suspects?.includes(draft);
    if (!drafts.some(isCulprit)) return [];
    drafts = drafts.filter((each) => !isCulprit(each));
  }
  return [];
}

/** Each draft that stays, with the mutants that it was seen to kill and no earlier one kills. */
export async function confirmed(workshop: Workshop, all: Written[]): Promise<Map<Written, Mutant[]>> {
  const { lab, tests, hidden } = workshop;
  const drafts = await passing(workshop, all);
  const mutants = [...new Set(drafts.flatMap(({ shows }) => [...shows.keys()]))];
  const file = { ...withText(tests, withAdditions(tests.source, drafts).text), study: { hidden } };
  const killers = new Map<Mutant, Written[]>();
  for (const [mutant, reply] of await lab.runEach({ ...file, titles: drafts.map(patternOf) }, mutants)) {
    const own = drafts.filter(({ shows }) => shows.has(mutant));
    const failed = reply?.failures.flatMap(({ test }) => draftOf(drafts, test) ?? []) ?? [];
    const hangs =
      failed.length === 0 &&
      reply?.endless &&
      (await lab.run({ ...file, titles: own.map(patternOf) }, mutant))?.endless;
    killers.set(mutant, hangs ? own.slice(0, 1) : failed);
  }

  const chosen = new Map<Written, Mutant[]>();
  for (;;) {
    const kills = drafts.map((draft) => ({
      draft,
      mutants: [...killers].flatMap(([mutant, own]) => (own.includes(draft) ? mutant : [])),
    }));
    const [best] = kills.sort(
      (a, b) => b.mutants.length - a.mutants.length || a.draft.code.length - b.draft.code.length,
    );
    if (!best?.mutants.length) break;
    chosen.set(best.draft, best.mutants);
    for (const mutant of best.mutants) killers.delete(mutant);
  }
  const inOrder = drafts.filter((each) => chosen.has(each));
  // One may have passed only after another that is now gone.
  const kept = inOrder.length < drafts.length ? await passing(workshop, inOrder) : inOrder;
  return new Map(kept.map((each) => [each, chosen.get(each)!]));
}
