import { runInNewContext } from "node:vm";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { prepareTexts } from "../../../../src/engines/warm/instrument/texts.ts";
import { applyMutant } from "../../../../src/model/mutant.ts";
import { endlessLoopCheck } from "../../../../src/worker/loop-watch.ts";
import { collect, everything } from "../../../mutants/support.ts";

const program = `"use strict"
const out: unknown[] = []
enum Size { Small = 1 + 1, Large = Small * 2 }
class Base { constructor(public n = 1 + 2) {} }
class Child extends Base { field = () => 1 > 2; constructor() { super(4 - 1); out.push(this.n) } }
function hoisting(flag: boolean) {
  if (flag) { var late = 1; out.push(late) }
  return helper(typeof late)
  function helper(text: string, extra = "never" + "used") { return text + 1 }
}
function* lazy(step = out.push("default") + 1) { yield step * 2 }
function choose(n: number) {
  switch (n) {
    case 1 + 1: out.push("two"); break
    case 2 + 1: out.push("three")
    default: if (n > 9) out.push("big"); else if (n < 0) return -n; else out.push(n ? "some" : "no" + "ne")
  }
  return n > 5 && n % 2 === 0 || n === 1 ? n + 1 : n - 1
}
outer: for (let i = 0; i < 3; i++) for (const j of [0, 1]) { if (j > i) continue outer; out.push(i + j) }
let left = 2
if (left) do left--; while (left > 0); else out.push("unreached")
function needed(name: string): never { throw new Error(name) }
function open({ host = needed("ho" + "st") }: { host?: string }, done = () => 1 + 1) { return host + done.name }
try { open({}) } catch (error) { out.push((error as Error).message, open({ host: "h" })) }
lazy()
out.push(hoisting(false), choose(1), choose(3), new Child().field.name, Size.Large, [].map((x) => x + 1))
JSON.stringify(out)
`;

function evaluate(text, loops = {}) {
  const hit = new Set();
  // Time passes at 50 ms for each 100,000 iterations, however fast the machine is.
  let ms = 0;
  const isEndless = endlessLoopCheck(loops, () => ms);
  const __mutest__ = {
    mutestHit: (probe) => void hit.add(probe),
    mutestLoop(id, iterations, operands, variables) {
      ms += 0.5;
      if (isEndless(id, iterations, { operands, variables })) throw new Error("endless");
    },
  };
  const { outputText, diagnostics } = ts.transpileModule(String(text), {
    reportDiagnostics: true,
    compilerOptions: { target: "es2022" },
  });
  expect(diagnostics).toEqual([]);
  try {
    return { hit, result: runInNewContext(outputText, { __mutest__ }, { timeout: 20_000 }) };
  } catch (error) {
    return { hit, result: error.message };
  }
}

function prepare(text) {
  const { sources, mutants } = collect(text, everything);
  return { mutants, texts: prepareTexts(new Map([["a.ts", sources[0]]]), mutants) };
}

test("probes and guards change nothing, and a mutant whose probe is not hit changes nothing either", () => {
  const { mutants, texts } = prepare(program);
  const { result } = evaluate(program);
  const probed = evaluate(texts.probed.get("a.ts"));
  expect([probed.result, evaluate(texts.guarded.get("a.ts")).result]).toEqual([result, result]);
  expect(String(texts.probed.get("a.ts")).split("\n")).toHaveLength(program.split("\n").length);

  const unreached = mutants.filter((mutant) => !probed.hit.has(texts.probeOf(mutant)));
  expect(unreached.length).toBeGreaterThan(20);
  for (const mutant of unreached)
    expect(evaluate(applyMutant(program, mutant)).result, mutant.replacement).toBe(result);

  for (const mutant of mutants) {
    const guarded = evaluate(texts.mutated(mutant, false)).result;
    if (guarded !== "endless")
      expect(guarded, mutant.replacement).toBe(evaluate(texts.mutated(mutant, true)).result);
  }
});

test.each([
  ["for (let i = 0; i < 2e7; i++) {}", "ends"],
  ["let n = 1e6; while (n--) {}", "ends"],
  ["let i = 0; while (true) { if (++i >= 2e7) break }", "ends"],
  ["const queue = Array(1e6); while (queue.length) queue.pop()", "ends"],
  ["for (let i = 0; i < 3000; i++) for (let j = 0; j !== 3000; j++) {}", "ends"],
  [
    "new (class { i = 0; more() { return this.i < 5e6 } run() { while (this.more()) this.i++ } })().run()",
    "ends",
  ],
  ["const rows = [Array(5e6)]; for (let i = 0; i < rows[0].length; i++) {}", "ends"],
  ["const size = () => 1e6; let peak = 0; for (let i = 0; i < size(); i++) if (peak > 1) break", "ends"],
  ["let left = 1e6, depth = 1; const more = () => left-- > 0; while (depth > 0 && more()) {}", "ends"],
  ["let level = 0, n = 0; while (level < 1) if (++n === 1e6) level = 1", "ends"],
  [
    "const seen = [0]; let level = 0; while (level < 1) if (++seen[seen.push() - 1] === 1e6) level = 1",
    "ends",
  ],
  ["const queue = [0]; for (let i = 0; i < queue.length; i++) if (i < 4e5) queue.push(1, 2)", "ends"],
  ["for (let i = 0; i < 10; i--) {}", "endless"],
  ["let i = 0; while (i < 10) try { for (;;) {} } catch {}", "endless"],
  ["function* ones() { while (true) yield 1 } for (const one of ones()) {}", "endless"],
])("%s %s", (loop, expected) => {
  const { texts } = prepare(`${loop}\n;"ends"`);
  expect(evaluate(texts.guarded.get("a.ts")).result).toBe(expected);
});

test("a probe keeps its key when the job has other mutants", () => {
  const { sources, mutants } = collect(program, everything);
  const all = prepareTexts(new Map([["a.ts", sources[0]]]), mutants);
  const some = prepareTexts(new Map([["a.ts", sources[0]]]), mutants.slice(-20));
  const keys = all.probesOf("a.ts").map(all.keyOf);
  expect(new Set(keys).size).toBe(keys.length);
  expect(keys).toEqual(expect.arrayContaining(some.probesOf("a.ts").map(some.keyOf)));
  for (const mutant of mutants.slice(-20))
    expect(some.keyOf(some.probeOf(mutant))).toBe(all.keyOf(all.probeOf(mutant)));
});
