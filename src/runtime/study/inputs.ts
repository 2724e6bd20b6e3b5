// An input is a call of an entry, and then of some methods of what that gives.
import type { Entry, Field, Program, Shape } from "../core/study.ts";
import { literalOf } from "./literal.ts";
import { fits, plainer, type Values } from "./values.ts";

interface Call {
  name: string;
  parameters: Field[];
  isGetter?: boolean;
  values: unknown[];
}

export interface Input {
  entry: Entry;
  calls: [Call, ...Call[]];
}

const mostCalls = 5;

const listOf = (fields: Field[]): Shape => ({ kind: "tuple", fields });

export function programOf({ entry, calls }: Input): Program {
  const [first = "", ...methods] = calls.map(({ name, values, isGetter }) =>
    isGetter ? name : `${name}(${literalOf(values)!.slice(1, -1)})`,
  );
  if (methods.length <= 1) return { steps: [], call: [first, ...methods].join(".") };
  const name =
    /^new \w*?([A-Z][a-z]+)$/
      .exec(entry.callee)?.[1]!
      .toLowerCase()
      .replace(/^(class|function|package|interface|switch|case|import|export|enum)$/, "subject") ?? "subject";
  const steps = methods.map((each) => `${name}.${each}`);
  return { steps: [`const ${name} = ${first}`, ...steps.slice(0, -1)], call: steps.at(-1)! };
}

const callOf = (values: Values, call: Omit<Call, "values">): Call => ({
  ...call,
  values: values.make(listOf(call.parameters)) as unknown[],
});

export function newInput(values: Values, entry: Entry): Input {
  const methods = Array.from({ length: entry.methods.length > 0 ? values.below(3) : 0 }, () =>
    callOf(values, values.pick(entry.methods)),
  );
  return { entry, calls: [callOf(values, { name: entry.callee, parameters: entry.parameters }), ...methods] };
}

/** The seeds are literals, which mutest has picked from the tests. */
export function seedsOf(entry: Entry): Input[] {
  const { callee: name, parameters } = entry;
  return entry.seeds
    .map((code) => new Function(`return [${code}];`)() as unknown[])
    .filter((values) => fits(listOf(parameters), values))
    .map((values) => ({ entry, calls: [{ name, parameters, values }] }));
}

export function varied(values: Values, { entry, calls }: Input): Input {
  const at = values.below(calls.length);
  const call = calls[at]!;
  const adds = entry.methods.length > 0 && calls.length < mostCalls && values.below(3) === 0;
  const changed = adds
    ? calls.toSpliced(at + 1, 0, callOf(values, values.pick(entry.methods)))
    : calls.with(at, { ...call, values: values.vary(listOf(call.parameters), call.values) as unknown[] });
  return { entry, calls: changed as Input["calls"] };
}

export function* plainerInputs({ entry, calls }: Input): Generator<Input> {
  for (let at = 1; at < calls.length; at++) yield { entry, calls: calls.toSpliced(at, 1) as Input["calls"] };
  for (const [at, call] of calls.entries())
    for (const values of plainer(call.values))
      if (fits(listOf(call.parameters), values))
        yield { entry, calls: calls.with(at, { ...call, values: values as unknown[] }) as Input["calls"] };
}
