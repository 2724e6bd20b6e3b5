// Looks for calls that tell mutants from the original. It turns switches on and off in one process, so what it finds
// is only a candidate, which a clean run must confirm.
import { realNow } from "../clock/clocks.ts";
import type { Entry, Found, Search, Studied, Tried } from "../core/study.ts";
import { listenToProbes, turnOn } from "../probes/probe-target.ts";
import type { Called, Caller } from "./caller.ts";
import { differencesOf } from "./facts.ts";
import { type Input, newInput, plainerInputs, programOf, seedsOf, varied } from "./inputs.ts";
import { createValues } from "./values.ts";

type Target = Search["switches"][number] & { tries: number; inputs: Input[] };

const OFF = { id: -1, probe: -1 };
const mostTried = 1200;
const mostShrinks = 300;
const timesToLearn = 10;
const longestCall = 200;
/** After this many tries a mutant is probably the same as the original, and is tried ever more rarely. */
const eagerTries = 150;
/** The search ends early after this many inputs in a row that show nothing new. */
const mostIdleInputs = 15_000;

export function tellingDifference(
  original: Omit<Tried, "program">,
  mutated: Called,
): Omit<Found, "program"> | undefined {
  const [first] = differencesOf(original.facts, mutated.facts);
  return (
    first && {
      ...first,
      mutated: first.mutated ?? (mutated.facts.thrown && "an error"),
      isAsync: original.isAsync,
    }
  );
}

export async function search(job: Search, compile: Caller, studied: Studied): Promise<void> {
  const values = createValues(job);
  const open = new Set(job.switches.map((each): Target => ({ ...each, tries: 0, inputs: [] })));
  const [covered, hits, known] = [new Set<number>(), new Set<number>(), new Set<string>()];
  const corpus: Input[] = [];
  let entries: Entry[] = job.entries;
  let [isListening, idleInputs] = [false, 0];
  const compared = new Map<number, number>();

  /** A number that the code keeps comparing with is a constant, though it may be computed. */
  function learn(value: unknown): void {
    if (typeof value !== "number" || !Number.isFinite(value) || Math.abs(value) < 128 || compared.size > 5000)
      return;
    compared.set(value, (compared.get(value) ?? 0) + 1);
    if (compared.get(value) === timesToLearn && !job.numbers.includes(value)) job.numbers.push(value);
  }
  const listener = {
    wants: (probe: number) => isListening && !hits.has(probe),
    hit: (probe: number) => void hits.add(probe),
    compares: (operands: unknown[]) => operands.forEach(learn),
  };

  async function withSwitch(call: () => Promise<Called>, target: Target): Promise<Called> {
    turnOn(target);
    return call().finally(() => turnOn(OFF));
  }

  /** The original runs on both sides of the mutant, so that chance and state do not pass for a difference. */
  async function tell(input: Input, target: Target): Promise<Found | undefined> {
    const program = programOf(input);
    const call = compile(program);
    const original = await call();
    const difference = !original.flaw && tellingDifference(original, await withSwitch(call, target));
    return difference && !tellingDifference(original, await call()) ? { ...difference, program } : undefined;
  }

  async function shrink(input: Input, target: Target): Promise<Found | undefined> {
    let found = await tell(input, target);
    let others = plainerInputs(input);
    for (let tries = 0; found && tries < mostShrinks; tries++) {
      const { value: other, done } = others.next();
      if (done) break;
      const plainer = await tell(other, target);
      // An input that merely is refused says less of the code than one that it works on.
      if (plainer && (plainer.expression !== "thrown" || found.expression === "thrown"))
        [found, others] = [plainer, plainerInputs(other)];
    }
    return found;
  }

  async function attempt(input: Input): Promise<void> {
    idleInputs += 1;
    const program = programOf(input);
    const text = [...program.steps, program.call].join();
    if (known.has(text) || text.length > longestCall || !entries.includes(input.entry)) return;
    known.add(text);
    const call = compile(program);
    hits.clear();
    isListening = true;
    listenToProbes(listener);
    const original = await call();
    isListening = false;
    if (original.flaw === "leaves") entries = entries.filter((each) => each !== input.entry);
    if (original.flaw) return;

    const isNew = [...hits].some((probe) => !covered.has(probe));
    for (const probe of hits) covered.add(probe);
    if (isNew) [idleInputs] = [0, corpus.push(input)];
    const place =
      isNew || studied.tried.length < mostTried
        ? studied.tried.length
        : mostTried / 2 + values.below(known.size);
    if (isNew || place < mostTried)
      studied.tried[place] = {
        program,
        facts: Object.fromEntries(Object.entries(original.facts).slice(0, 12)),
        isAsync: original.isAsync,
      };

    for (const target of open) {
      if (!hits.has(target.probe)) continue;

      target.inputs[target.inputs.length < 8 ? target.inputs.length : values.below(8)] = input;
      if (!isNew && values.below(target.tries + 1) > eagerTries) continue;
      target.tries += 1;
      const found =
        tellingDifference(original, await withSwitch(call, target)) && (await shrink(input, target));
      if (!found) continue;
      studied.found[target.id] = found;
      open.delete(target);
      idleInputs = 0;
    }
  }

  function next(): Input {
    const near = values.below(3) === 0 && open.size > 0 ? values.pick([...open]).inputs : [];
    const pool = near.length > 0 ? near : corpus;
    if (pool.length === 0 || values.below(5) === 0) return newInput(values, values.pick(entries));
    const input = varied(values, values.pick(pool));
    return values.below(3) === 0 ? varied(values, input) : input;
  }

  const end = realNow() + job.ms;
  for (const seed of entries.flatMap(seedsOf)) if (realNow() < end) await attempt(seed);
  const goesOn = (): boolean => entries.length > 0 && idleInputs < mostIdleInputs && realNow() < end;
  while (goesOn()) await attempt(next());
  studied.covered = [...covered];
}
