import { runInNewContext } from "node:vm";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { prepareTexts } from "../../src/instrument/texts.ts";
import { applyMutant } from "../../src/model/mutant.ts";
import { endlessLoopCheck } from "../../src/runtime/probes/loop-watch.ts";
import { memoize } from "../../src/util/collections.ts";
import { collect, everything } from "../mutants/support.ts";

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
const twice = (f: () => number) => !(f() > 1) || -f() + 1 < 0
function depth(n: number): number { return n > 0 ? depth(n - 1) + 1 : 0 }
const named = { fn: () => 1, list: [...[1, 2], 3], ["k" + 1]: \`a\${1 + 1}\` }, { k1 = "no" } = named as any
;[left] = [left + 2]
out.push(twice(() => out.push("call")), depth(2), named.fn.name, named?.list.slice(1).length, k1, left, typeof named)
JSON.stringify(out)
`;

const compiled = memoize((text) => {
  const { outputText, diagnostics } = ts.transpileModule(text, {
    reportDiagnostics: true,
    compilerOptions: { target: "es2022" },
  });
  expect(diagnostics).toEqual([]);
  return outputText;
});

function evaluate(text, on = -1) {
  const hit = new Set();
  // Time passes at 50 ms for each 100,000 iterations, however fast the machine is.
  let ms = 0;
  const isEndless = endlessLoopCheck({}, () => ms);
  const __mutest__ = {
    mutestMuted: [],
    mutestHit: (probe) => void hit.add(probe),
    mutestWants: () => false,
    mutestWatch: (_, table) => table,
    mutestOn: (first, last) => first <= on && on <= last,
    mutestLoop(id, iterations, operands, variables) {
      ms += 0.5;
      if (isEndless(id, iterations, { operands, variables })) throw new Error("endless");
    },
  };
  const outputText = compiled(String(text));
  try {
    return {
      hit,
      result: runInNewContext(
        `const __mutest__ = globalThis.__mutest__;${outputText}`,
        { __mutest__ },
        { timeout: 20_000 },
      ),
    };
  } catch (error) {
    return {
      hit,
      result: error.message,
      threw: /^(Type|Reference)Error$/.test(error.name) ? error.name : undefined,
    };
  }
}

function prepare(text) {
  const { sources, mutants } = collect(text, everything);
  return { mutants, texts: prepareTexts(new Map([["a.ts", sources[0]]]), mutants) };
}

test("the instrumented text does what the original does, and with a switch on what that mutant does", () => {
  const { mutants, texts } = prepare(program);
  const instrumented = texts.instrumented.get("a.ts");
  const { result } = evaluate(program);
  const { hit, ...allOff } = evaluate(instrumented);
  expect(allOff.result).toEqual(result);

  const unreached = mutants.filter((mutant) => !hit.has(texts.placed(mutant).probe));
  expect(unreached.length).toBeGreaterThan(20);
  for (const mutant of unreached)
    expect(evaluate(applyMutant(program, mutant)).result, mutant.replacement).toBe(result);

  const withSwitch = mutants.filter((mutant) => texts.placed(mutant).switch);
  expect(withSwitch.length).toBeGreaterThan(0.85 * mutants.length);
  for (const mutant of mutants) {
    const place = `${mutant.location.start.line}: ${mutant.replacement}`;
    const guarded = evaluate(texts.edited(mutant, false).texts.get("a.ts"));
    if (guarded.result !== "endless")
      expect(guarded.result, place).toBe(evaluate(texts.edited(mutant, true).texts.get("a.ts")).result);
    // Without its last statement, a script gives the value of some other one.
    if (!withSwitch.includes(mutant) || mutant.start >= program.lastIndexOf("JSON")) continue;
    // An error's message may quote the code.
    const switched = evaluate(instrumented, texts.placed(mutant).switch.id);
    expect(switched.threw ?? switched.result, place).toBe(guarded.threw ?? guarded.result);
  }
});

test.each([
  ["an enum's member", "enum E { A = 1 + 1 }", "a.ts"],
  ["the last use of an import", 'import { f } from "f"; f();', "a.ts"],
  ["a macro", 'import { t } from "@lingui/core/macro"; export const a = t; export const b = 1 + 1;', "a.ts"],
  ["a module's exports", "module.exports = { a: 1 + 1 };", "a.cjs"],
  ["a rune", "let n = $state(1); export const f = () => n > 0", "a.svelte.ts"],
  ["a component", "<script setup>const { n } = defineProps(); const f = () => n > 0</script>", "a.vue"],
])("an edit of %s gets its real text", (_, text, file) => {
  const { sources, mutants } = collect(text, { ...everything, file });
  const texts = prepareTexts(new Map([[file, sources[0]]]), mutants);
  expect(new Set(mutants.map((mutant) => texts.placed(mutant).switch))).toEqual(new Set([undefined]));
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
  expect(evaluate(texts.instrumented.get("a.ts")).result).toBe(expected);
});

test("a probe keeps its key when the job has other mutants", () => {
  const { sources, mutants } = collect(program, everything);
  const all = prepareTexts(new Map([["a.ts", sources[0]]]), mutants);
  const some = prepareTexts(new Map([["a.ts", sources[0]]]), mutants.slice(-20));
  const keys = all.probesOf("a.ts").map(all.keyOf);
  expect(new Set(keys).size).toBe(keys.length);
  expect(keys).toEqual(expect.arrayContaining(some.probesOf("a.ts").map(some.keyOf)));
  for (const mutant of mutants.slice(-20))
    expect(some.keyOf(some.placed(mutant).probe)).toBe(all.keyOf(all.placed(mutant).probe));
});
