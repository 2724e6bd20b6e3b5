import fc from "fast-check";
import { ts } from "ts-morph";
import { describe, expect, test } from "vitest";
import { prepareTexts } from "../../src/instrument/texts.ts";
import { applyMutant } from "../../src/model/mutant.ts";
import { checkLimits } from "../../src/runtime/probes/checks.ts";
import { probesIn } from "../../src/runtime/probes/names.ts";
import { installProbes, listenToProbes, turnOn } from "../../src/runtime/probes/probe-target.ts";
import { collect, everything } from "../mutants/support.ts";

installProbes();

function prepare(text, file = "a.ts") {
  const { sources, mutants } = collect(text, { ...everything, file });
  const texts = prepareTexts(new Map([[file, sources[0]]]), mutants);
  return { mutants, texts, probed: String(texts.instrumented.get(file)) };
}

function hitBy(work) {
  const hit = new Set();
  listenToProbes({ hit: (probe) => void hit.add(probe), wants: (probe) => !hit.has(probe) });
  try {
    return { result: work(), hit };
  } finally {
    listenToProbes(undefined);
  }
}

const compile = (text) =>
  ts.transpileModule(text, { compilerOptions: { target: "es2022", module: "commonjs" } }).outputText;

/** Runs a program, and gives the replacements of the mutants that it reaches and does not infect. */
function uninfected(text, file) {
  const { mutants, texts, probed } = prepare(text, file);
  const { hit } = hitBy(() => new Function("exports", compile(probed))({}));
  return mutants
    .filter((mutant) => hit.has(texts.placed(mutant).probe) && texts.placed(mutant).differs !== undefined)
    .filter((mutant) => !hit.has(texts.placed(mutant).differs))
    .map(({ start, end, replacement }) => `${text.slice(start, end)} → ${replacement}`);
}

describe("a switch does all that its mutant does, and an uninfected mutant all that the original does", () => {
  /** Values that write to a log whenever they run code. */
  function valuesFor(log) {
    const noisy = (name, value) => () => (log.push(name), value);
    const handler = {
      get: noisy("trap", 1),
      getOwnPropertyDescriptor: noisy("trap"),
      getPrototypeOf: noisy("trap", null),
    };
    const primitives = [
      0,
      -0,
      1,
      2,
      -1,
      NaN,
      0n,
      1n,
      "",
      "k",
      " K",
      "1",
      true,
      false,
      null,
      undefined,
      Symbol.iterator,
    ];
    const plain = [{ k: 1, length: 0 }, { k: null }, { k: { k: "k" } }, [1], new Uint8Array(1), new Set()];
    return [
      ...primitives,
      ...plain,
      Object.defineProperty({}, "k", { get: noisy("get", 1) }),
      Object.create(Object.defineProperty({}, "length", { get: noisy("inherited", 0) })),
      Object.create(new Proxy({}, handler)),
      new Proxy({}, handler),
      { valueOf: noisy("valueOf", 1), toString: noisy("toString", "k"), trim: noisy("trim", "") },
    ];
  }

  const name = fc.constantFrom("a", "b", "c");
  const operator = fc.constantFrom(
    ..."&& || && || ?? === !== == != < <= > >= + - * / % ** & | ^ << >> >>>".split(" "),
  );
  const { expression } = fc.letrec((tie) => {
    const inner = tie("expression");
    const join = (...parts) =>
      fc
        .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
        .map((all) => all.join(""));
    const suffix = fc.constantFrom(
      ".k",
      "?.k",
      "?.k.k",
      ".k?.k",
      ".length",
      ".size",
      "[b]",
      ".trim()",
      ".toLowerCase()",
      '.startsWith("k")',
    );
    const lookup = fc.constantFrom(
      '["k", 1].includes(',
      'new Set(["k", "", 0]).has(',
      'new Map([["k", "v"], [1, f(2)]]).get(',
    );
    return {
      expression: fc.oneof(
        { maxDepth: 3, depthSize: "large" },
        fc.oneof(
          name,
          name,
          join(name, suffix),
          fc.constantFrom("0", "1", '"k"', "null", "undefined", "true", "1n"),
        ),
        { weight: 6, arbitrary: join("(", inner, " ", operator, " ", inner, ")") },
        {
          weight: 2,
          arbitrary: join(
            "(",
            name,
            fc.constantFrom(" * ", " + ", " && ", " < "),
            name,
            fc.constantFrom(" - ", " || ", " > "),
            inner,
            ")",
          ),
        },
        join("(", fc.constantFrom("!", "- ", "~", "typeof "), inner, ")"),
        join("(", inner, " ? ", inner, " : ", inner, ")"),
        join(fc.constantFrom("f(", "(a = ", "(b++, "), inner, ")"),
        join(lookup, inner, ")"),
      ),
    };
  });

  function behaviour(program, picks) {
    const log = [];
    const values = valuesFor(log);
    const nameOf = (value) => (Object(value) === value ? `#${values.indexOf(value)}` : value);
    const f = (value) => (log.push(nameOf(value)), value);
    try {
      return { result: program(f, ...picks.map((pick) => values[pick])).map(nameOf), log };
    } catch (error) {
      return { threw: error.name, log };
    }
  }

  test("in generated expressions, with getters, proxies and odd numbers", () => {
    const lines = fc
      .sample(expression, { seed: 13, numRuns: 120 })
      .map((code, index) =>
        index % 2
          ? `(f, a, b, c) => [${code}, a, b];`
          : `(f, a, b, c) => { if (${code}) f("yes"); return [a, b] };`,
      );
    const make = (program) => new Function(`let made; ${program}; return made`)();
    const pick = fc.nat(valuesFor([]).length - 1);
    let spared = 0;

    for (const line of lines.keys()) {
      const text = `made = ${lines[line]}`;
      const { mutants, texts, probed } = prepare(text);
      const own = mutants
        .filter((mutant) => mutant.start > 7 && texts.placed(mutant).differs !== undefined)
        .map((mutant) => ({ ...mutant, program: make(applyMutant(text, mutant)) }));
      const [original, withProbes] = [make(text), make(probed)];
      for (const picks of fc.sample(fc.tuple(pick, pick, pick), {
        seed: line,
        numRuns: 20,
        unbiased: true,
      })) {
        const expected = behaviour(original, picks);
        const { result, hit } = hitBy(() => behaviour(withProbes, picks));
        expect(result, lines[line]).toEqual(expected);
        for (const mutant of own) {
          turnOn(texts.placed(mutant).switch ?? { id: -1, probe: -1 });
          const switched = texts.placed(mutant).switch && behaviour(withProbes, picks);
          turnOn({ id: -1, probe: -1 });
          if (switched)
            expect(switched, `${lines[line]} ${mutant.replacement}`).toEqual(
              behaviour(mutant.program, picks),
            );
        }
        for (const mutant of own.filter((each) => !hit.has(texts.placed(each).differs))) {
          spared += Number(hit.has(texts.placed(mutant).probe));
          expect(behaviour(mutant.program, picks), `${lines[line]} ${mutant.replacement} ${picks}`).toEqual(
            expected,
          );
        }
      }
    }
    expect(spared).toBeGreaterThan(1000);
  });
});

test.each([
  ["a boundary that is not met", "const f = (n) => n >= 50; f(80); f(1)", "n >= 50 → n > 50"],
  [
    "the result of a call",
    "const f = (list) => list.indexOf(1) > -1 && 1; f([1]); const g = (h) => h() > 0; g(() => 2)",
    "h() > 0 → h() >= 0",
  ],
  [
    "a condition that always holds",
    "const f = (o) => { if (o.a.b) return 1 }; f({ a: { b: 3 } })",
    "o.a.b → true",
  ],
  ["a chain that meets no null", "const f = (o) => { return o?.a }; f({})", "o?.a → o.a"],
  [
    "a const enum",
    "const enum E { A, B } const f = (e) => e === E.A || e === E.B; f(5)",
    "e === E.B → false",
  ],
  [
    "a private field",
    "new (class { #n = 2; f() { return this.#n > 0 } })().f()",
    "this.#n > 0 → this.#n >= 0",
  ],
  ["a string with nothing to trim", 'const f = (s) => s.trim(); f("a")', "s.trim() → s"],
  ["a line after one with no semicolon", "let n = 2, m = 0\nm = n\nn > 0 && m++", "n > 0 → n >= 0"],
  ["an entry that nobody asks for", 'const s = new Set(["a", "b"]); s.has("a")', '"b" → ""'],
  [
    "a table in a table",
    'const s = new Set(["a", "b"]), m = new Map([[1, s]]); const t = m.get(1); if (t) t.has("a")',
    '"b" → ""',
  ],
])("sees no difference in %s", (_, text, mutant) => {
  expect(uninfected(text)).toContain(mutant);
});

test.each([
  ["a boundary that is met", "const f = (n) => n >= 50; f(80); f(50)", "n >= 50 → n > 50"],
  ["a value that is kept", "const f = (o) => o && o.a; f({})", "o.a → true"],
  ["a getter", "const f = (o) => { if (o.a) return 1 }; f({ get a() { return 1 } })", "o.a → true"],
  [
    "a private getter",
    "new (class { get #n() { return 1 } f() { if (this.#n) return 1 } })().f()",
    "this.#n → true",
  ],
  ["a global", "if (globalThis) Math.abs(1)", "globalThis → true"],
  ["a name that is only declared", "declare const Math: object; if (Math) Math.abs(1)", "Math → true"],
  ["a variable that is not yet set", "try { if (late) late } catch {} const late = 1", "late → false"],
  ["a hot loop", `for (let i = 1; i <= ${checkLimits.site + 1}; i++) if (i > 0) continue`, "i > 0 → i >= 0"],
  ["an entry that is asked for", 'const s = new Set(["a", "b"]); s.has("b")', '"b" → ""'],
  ["an entry whose new key is asked for", 'const s = new Set(["a", "b"]); s.has("")', '"b" → ""'],
  ["a table that is exported", 'export const s = new Set(["a", "b"])', '"b" → ""'],
  ["a table that is exported later", 'const s = new Set(["a", "b"]); export { s }', '"b" → ""'],
  ["a table that is listed", 'const s = new Set(["a", "b"]); s.has([...s][1])', '"b" → ""'],
  ["a table that is passed on", 'const s = ["a", "b"]; String({ s })', '"b" → ""'],
  ["a table that is counted", 'const s = new Set(["a", "b"]); s.size', '"b" → ""'],
  ["a table that leaves its map", 'const m = new Map([[1, new Set(["b"])]]); String(m.get(1))', '"b" → ""'],
  ["an entry that makes a call", 'const m = new Map([["a", String(1)]]); m.has(1)', '["a", String(1)] → []'],
  ["a Set of the project's own", 'class Set { has() {} } new Set(["b"]).has(1)', '"b" → ""'],
])("allows for a difference in %s", (_, text, mutant) => {
  const { mutants } = prepare(text);
  expect(
    mutants.map(({ start, end, replacement }) => `${text.slice(start, end)} → ${replacement}`),
  ).toContain(mutant);
  expect(uninfected(text)).not.toContain(mutant);
});

test("an edit that moves an operand to another operator gets no probe", () => {
  const text = "const g = (f, a, b) => a * b * f();";
  const { sources } = collect(text);
  const start = text.indexOf("a * b");
  const isCompared = (replacement) => {
    const mutant = { checksum: "m", file: "a.ts", start, end: start + 5, replacement };
    return prepareTexts(new Map([["a.ts", sources[0]]]), [mutant])
      .instrumented.get("a.ts")
      .includes("mutestCompare");
  };
  expect(["a + b", "(a + b)", "a / b"].map(isCompared)).toEqual([false, true, true]);
});

test("a probed text runs where the probes' global is missing, and names its probes once compiled", () => {
  const { probed, texts } = prepare(
    'const f = (g, n) => [g() > 1, n > 1, ["a"].includes("a")]; exports.r = f(() => 2, 0)',
  );
  const exported = {};
  new Function("exports", "__mutest__", compile(probed))(exported);
  expect(exported).toEqual({ r: [true, false, true] });
  expect(new Set(probesIn(compile(probed)))).toEqual(new Set(texts.probesOf("a.ts")));
});
