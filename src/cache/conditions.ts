// What a verdict depends on besides the inputs of its own test files. It is never reused once one of these changes.
import type { Baseline, TestedVerdict } from "../model/baseline.ts";
import type { Suite } from "../model/suite.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import { isPathInput, variableOf, WHOLE_ENVIRONMENT } from "../runtime/trace/inputs.ts";
import { memoize } from "../util/collections.ts";
import { lastingVariables } from "./inputs.ts";
import { namedInCode, namedInSuite } from "./named.ts";
import type { Watch } from "./watch.ts";

/** A shorter value is no secret, and may be a part of any message by chance. */
const SHORTEST_SECRET = 6;

export function conditionsOf(
  root: string,
  watch: Watch,
  suite: Suite,
  baseline: Baseline,
): (verdict: TestedVerdict) => string[] {
  const { preparation } = watch;
  const namedIn = memoize((file: string) => namedInCode(root, file));
  // A compiler's sources matter only through its output, which `basesOn` looks after.
  const prepared = [...preparation.read].filter(
    (file) => (suite.preparation?.mayServeTests || !isSourceName(file)) && !preparation.written.has(file),
  );
  const always = [
    ...namedInSuite(root, suite),
    // A custom environment, say, is loaded before anything watches its process.
    ...baseline.sharedInputs.flatMap(namedIn),
    ...(preparation.hasRun ? [WHOLE_ENVIRONMENT, ...prepared, ...prepared.flatMap(namedIn)] : []),
  ];
  let unseen = { files: -1, inputs: [] as string[] };

  function whenUnseen(): string[] {
    if (unseen.files !== watch.read.size) {
      const named = new Set([...watch.read].flatMap(namedIn));
      unseen = { files: watch.read.size, inputs: [WHOLE_ENVIRONMENT, ...named] };
    }
    return unseen.inputs;
  }

  return ({ evidence }) => [
    ...always,
    ...watch.inputs(),
    ...(evidence?.inputs.filter((input) => !isPathInput(input)) ?? whenUnseen()),
  ];
}

/** A failure's message may quote a variable, and the cache is often uploaded. */
export function withoutValues(message: string, inputs: string[]): string {
  const names = inputs.flatMap((input) =>
    input === WHOLE_ENVIRONMENT ? lastingVariables() : (variableOf(input) ?? []),
  );
  return names
    .map((name) => ({ name, value: process.env[name] ?? "" }))
    .filter(({ value }) => value.length >= SHORTEST_SECRET)
    .sort((a, b) => b.value.length - a.value.length)
    .reduce((text, { name, value }) => text.replaceAll(value, () => `$${name}`), message);
}
