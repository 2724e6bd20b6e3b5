// Copies of the project's own tests, each with one value changed and without its assertions. They reach code that no
// made-up call can: a component with its providers, or a service with its mocks.

import { ts } from "ts-morph";
import type { Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Test } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { addTo, groupBy } from "../../util/collections.ts";
import { requoted } from "./assertions.ts";
import { type Change, changesIn } from "./changes.ts";
import type { Compile } from "./compiler.ts";
import { withAdditions } from "./insert.ts";
import { leadsOf } from "./leads.ts";
import { callIn, copyOfTest, declaredBy, isAssertion, type Place, placesIn } from "./places.ts";
import type { TestFile } from "./test-file.ts";

export interface Variants {
  /** The file with them all in it. */
  tests: TestFile;
  /** Their titles there, as patterns. */
  titles: string[];
  /** Each has the title that its test should get, and the place in the user's file where that belongs. */
  places: Place[];
}

const VARIANT = "mutest varies";
/** For each mutant, and in all. A mutant that none shows has to run them all. */
const mostVariants = { each: 6, all: 60, ms: 3000 };
const modelsForMutant = 2;

const titleOf = ({ name }: Test): string => name.split(" > ").at(-1)!;

/** A step of a test, and the part of it that stays. */
interface Step {
  node: ts.Node;
  isAwaited?: boolean;
}

function stepsOf(statements: readonly ts.Statement[]): Step[] {
  const steps: Step[] = [];
  for (const statement of statements.toReversed()) {
    const usedLater = new Set(steps.flatMap(({ node }) => node.getText().match(/[\w$]+/g) ?? []));
    const value = ts.isVariableStatement(statement) && statement.declarationList.declarations[0]?.initializer;
    const call = isAssertion(statement) ? callIn(statement, true) : undefined;
    if (call) steps.unshift({ node: call, isAwaited: /\.(rejects|resolves)\b/.test(statement.getText()) });
    else if (value && !declaredBy([statement]).some((name) => usedLater.has(name))) {
      if (ts.isCallExpression(value) || ts.isAwaitExpression(value)) steps.unshift({ node: value });
    } else if (!/\b(expect|assert)\b[.(]/.test(statement.getText())) steps.unshift({ node: statement });
  }
  return steps;
}

function variantText(tests: TestFile, model: Place, steps: Step[], change: Change, title: string): string {
  const { text } = tests.source;
  const hasChange = ({ node }: Step): boolean => node.getStart() <= change.start && change.end <= node.end;
  // Of a list of calls that are each checked by themselves, the changed one is enough.
  const areChecks = model.before.every(isAssertion);
  const lines = steps
    .filter((step) => !areChecks || hasChange(step))
    .map((step) => {
      const { node, isAwaited } = step;
      const code = hasChange(step)
        ? text.slice(node.getStart(), change.start) + change.text + text.slice(change.end, node.end)
        : node.getText();
      return (isAwaited ? "await " : "") + code + (ts.isStatement(node) ? "" : tests.style.semicolon);
    });
  return copyOfTest(tests, model, JSON.stringify(title), lines);
}

/** For each test, the mutants that it is among the shortest to reach or to come close to. */
function modelsOf(
  lab: Lab,
  { source }: TestFile,
  ends: Place[],
  open: Mutant[],
  all: Mutant[],
): Map<Place, Mutant[]> {
  const byLength = ends.toSorted((a, b) => a.test.getWidth() - b.test.getWidth());
  function reaching(mutant: Mutant): Place[] {
    const tests = (lab.reach(mutant) ?? []).flatMap((each) => each.tests.map(testOf));
    const titles = new Set(tests.filter(({ file }) => file === source.file).map(titleOf));
    return byLength.filter(({ title }) => titles.has(title));
  }
  const reached = all
    .map((mutant) => ({ mutant, places: reaching(mutant) }))
    .filter(({ places }) => places[0]);
  const models = new Map<Place, Mutant[]>();
  for (const mutant of open) {
    const distance = (other: Mutant): number =>
      other === mutant ? -1 : Math.abs(other.start - mutant.start);
    const [nearest] = reached
      .filter((each) => each.mutant.file === mutant.file)
      .sort((a, b) => distance(a.mutant) - distance(b.mutant));
    for (const place of nearest?.places.slice(0, modelsForMutant) ?? []) addTo(models, place, mutant);
  }
  return models;
}

/** `all` are the mutants that have probes, whose reach shows which tests come near the `open` ones. */
export function variantsFor(
  { lab, tests }: { lab: Lab; tests: TestFile },
  sources: Source[],
  { open, all }: { open: Mutant[]; all: Mutant[] },
  compile: Compile,
): Variants | undefined {
  const file = compile(tests, tests.source.text);
  const typed = { ...tests, tree: file.compilerNode };
  const types = {
    checker: file.getProject().getTypeChecker().compilerObject,
    names: new Set(tests.source.text.match(/[\w$]+/g)),
  };
  const ends = placesIn(typed).filter(
    ({ before, callback }) => before.length === (callback.body as ts.Block).statements.length,
  );
  const candidates = [...modelsOf(lab, typed, ends, open, all)].flatMap(([model, mutants]) => {
    const [steps, leads] = [stepsOf(model.before), leadsOf(sources, mutants)];
    return steps
      .flatMap(({ node }) => changesIn(node, types, leads, (code) => requoted(code, tests.style)))
      .sort((a, b) => b.weight - a.weight)
      .slice(0, mostVariants.each * mutants.length)
      .map((change) => ({ model, steps, change }));
  });
  const timed = lab.units.find(({ id }) => id === tests.unit)?.tests ?? [];
  const msOf = new Map(timed.map(({ id, ms }) => [titleOf(testOf(id)), ms]));
  let spentMs = 0;
  // The same change in another test tends to show the same.
  const chosen = [...groupBy(candidates, ({ change }) => change.what).values()]
    .flatMap((own) => own.map((each, at) => ({ ...each, weight: each.change.weight / (1 + at) })))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, mostVariants.all)
    .filter(({ model }) => (spentMs += msOf.get(model.title) ?? 0) <= mostVariants.ms);
  if (chosen.length === 0) return undefined;

  const additions = chosen.map(({ model, steps, change }, at) => ({
    at: model.at,
    code: variantText(typed, model, steps, change, `${VARIANT} ${at}`),
    imports: [],
  }));
  const source = { ...tests.source, text: withAdditions(tests.source, additions).text };
  const varied = { ...tests, source, tree: parseSource(source).compilerNode };
  const places = placesIn(varied).flatMap((place) => {
    const at = place.title.startsWith(VARIANT) ? Number(place.title.slice(VARIANT.length)) : -1;
    return chosen[at]
      ? {
          ...place,
          title: `with ${chosen[at].change.what.replace(/"([\w -]+)"/, "$1").replace('""', "empty")}`,
          at: additions[at]!.at,
        }
      : [];
  });
  return { tests: varied, titles: [`${VARIANT} \\d+`], places };
}
