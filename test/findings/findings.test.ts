import fc from "fast-check";
import picocolors from "picocolors";
import { expect, test } from "vitest";
import { examples } from "../../scripts/mutants/examples.ts";
import { isUndetected } from "../../src/model/score.ts";
import { findingsOf } from "../../src/report/findings/findings.ts";
import { widthOf } from "../../src/report/parts/columns.ts";
import { findingLines, gapsText } from "../../src/report/parts/finding.ts";
import { createView } from "../../src/report/parts/view.ts";
import { mutantsOf, runOn, sourceOf } from "./support.ts";

/** Each finding as its kind, the lines of its mutants, and its words. */
function outline(text) {
  return findingsOf(runOn(text)).map((finding) => {
    const lines = new Set(finding.mutants.map(({ location }) => location.start.line));
    return `${finding.kind} ${[...lines].join()}: ${gapsText(finding)}`;
  });
}

const snippet = fc.constantFrom(...Object.values(examples).flat(), 'x = "日本語 😀"');
const { code } = fc.letrec((tie) => ({
  code: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((list) => list.join(";\n")),
  statement: fc.oneof(
    { maxDepth: 3 },
    snippet,
    fc
      .tuple(
        fc.constantFrom(
          "async function f() {\n$\n}",
          "if (a &&\nb) {\n$\n} else {\ng()\n}",
          "\t\ttry { $ } catch {}",
          'on("x", async () => {\n$\n}, [1, "b"])',
          'const t = { a: ["b",\n"c"], d() {\n$\n} }',
        ),
        tie("code"),
      )
      .map(([frame, inner]) => frame.replace("$", () => inner)),
  ),
}));
const status = fc.constantFrom("survived", "no-coverage", "killed", "timeout", "skipped", "ignored", "error");
const run = fc
  .tuple(code, fc.constantFrom("\n", "\r\n", " "), fc.array(status, { minLength: 1, maxLength: 12 }))
  .map(([text, lineEnd, statuses]) => {
    const source = sourceOf(text.replaceAll("\n", lineEnd));
    const mutants = mutantsOf(source).map((each, index) => ({
      ...each,
      status: statuses[index % statuses.length],
    }));
    return { sources: [source], mutants };
  });

test("every undetected mutant is in exactly one finding, whatever their order", () => {
  const sorted = (mutants) => mutants.map(({ checksum }) => checksum).sort();
  fc.assert(
    fc.property(run, ({ sources, mutants }) => {
      const findings = findingsOf({ sources, mutants });
      expect(sorted(findings.flatMap((each) => each.mutants))).toEqual(sorted(mutants.filter(isUndetected)));
      for (const each of findings) for (const gap of each.gaps) expect(each.mutants).toContain(gap.mutant);
      expect(findingsOf({ sources, mutants: mutants.toReversed() })).toEqual(findings);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("a finding fits its width, and names each of its mutants once", () => {
  fc.assert(
    fc.property(run, fc.integer({ min: 50, max: 120 }), (result, width) => {
      const view = createView("/", "/", result.sources, picocolors.createColors(false));
      for (const finding of findingsOf(result)) {
        const lines = findingLines(finding, view, width, true);
        expect(lines.filter((line) => widthOf(line) > width || /[\r\n\t]/.test(line))).toEqual([]);
        expect(
          lines
            .join(" ")
            .match(/\b[0-9a-f]{8}\b/g)
            .sort(),
        ).toEqual(finding.mutants.map(({ checksum }) => checksum.slice(0, 8)).sort());
      }
    }),
    { seed: 2, numRuns: 100 },
  );
});

test("an unreached region is one finding, with the condition that leads to it", () => {
  expect(
    outline(`function pay(order) {
      if (order.isGift) // survived condition/false
      { // no-coverage
        wrap(order, "red"); // no-coverage
        if (order.card) send(order.card + 1); // no-coverage
      }
      if (order.isFree) return;
      charge(order); // no-coverage
      mail("paid"); // no-coverage
    }`),
  ).toEqual([
    "unreached 2,3,4,5: No test makes `order.isGift` true.",
    "unreached 8,9: No test gets as far as `charge(order)`.",
  ]);
});

test("a file that no test reaches is one finding", () => {
  expect(outline("function a() { f(); } // no-coverage\nfunction b() { f(); g(); } // no-coverage")).toEqual([
    "unreached 1,2: No test reaches any of these 5 mutants, in 2 parts of the file. No test calls `b`.",
  ]);
});

test("unreached branches stay apart in a run that has none of the file's other mutants", () => {
  const { sources, mutants } = runOn(`function f() {
    if (a) g(); // no-coverage branch/
    if (b) h(); // no-coverage branch/
  }`);
  expect(findingsOf({ sources, mutants: mutants.filter(isUndetected) })).toHaveLength(2);
});

test("a function whose body can be emptied is one finding", () => {
  expect(
    outline(`function notify(user) { // survived
      if (user.isActive) // survived condition/
        mail(user, "hello"); // no-coverage
    }
    log(1); // survived statement/`),
  ).toEqual([
    "function 1,2,3: No test checks what `notify` does or returns.",
    "line 5: No test checks the effect of `log(1)`.",
  ]);
});

test("a table is one finding, but the functions in one have their own", () => {
  expect(
    outline(`const closers = new Map([
      ["p", new Set(["a", "b"])], // survived
      ["li", tags],
      ["td", cells], // survived literal/string
    ]);
    const handlers = {
      name: "x", // survived
      open() {
        f(a + 1); // survived arithmetic/
      },
    };`),
  ).toEqual([
    "line 9: No test checks the exact value of `a + 1`.",
    'table 2,4: No test checks 2 entries of `closers`: `["p", new Set(["a", "b"])]`, `"td"`.',
    'line 7: No test checks the text `"x"` in `name`.',
  ]);
});

test("a wrapped condition is one line, with a sentence for each of its gaps", () => {
  expect(
    outline(`ok =
      age >= 18 && // survived expression/comparison
      hasTicket &&
      !isBanned; // survived expression/remove`),
  ).toEqual([
    "line 2,4: No test checks the boundary, where `age` equals `18`. Nor a case where only `!isBanned` is false.",
  ]);
});

test("neither an else-if chain nor a long callback joins what is in it", () => {
  expect(
    outline(`if (a) { // survived branch/if
      f();
    } else if (b) { // survived branch/if
      g();
    }
    x = c && list.map(() => { // survived expression/logical
      f();
      return d + 1; // survived arithmetic/
    });`).map((line) => line.split(":")[0]),
  ).toEqual(["line 1", "line 3", "line 6", "line 8"]);
});

test("changed code comes first, then logic before data, and then the larger finding", () => {
  const result = runOn(`const names = ["a", "b", "c", "d", "e", "f", "g"]; // survived
    x = a + b; // survived arithmetic/
    if (a > b) f(); // survived
    y = "text"; // survived literal/`);
  const order = (surroundings) =>
    findingsOf(result, surroundings).map(({ gaps }) => gaps[0].mutant.location.start.line);
  expect(order()).toEqual([3, 2, 1, 4]);
  expect(order({ changed: [result.mutants.at(-1).checksum] })).toEqual([4, 3, 2, 1]);
});

test.each([
  "if (!path) return path; // survived branch/",
  "if (len < 2) return []; // survived branch/",
  "for (let i = 0; i < list.length; i++) f(i); // survived expression/comparison",
  "const { isOn = false } = options; // survived function/default-value",
])("an edit that probably changes nothing comes after a boundary: %s", (line) => {
  const result = runOn(`function f() {\n${line}\ng();\nreturn a > b; // survived expression/comparison\n}`);
  expect(findingsOf(result).map(({ gaps }) => gaps[0].mutant.location.start.line)).toEqual([4, 2]);
});

test.each([
  ["the one named after the source", ["test/all.test.ts", "test/cart.test.ts"], [], "test/cart.test.ts"],
  ["else the one that kills most", ["test/a.test.ts", "test/all.test.ts"], [], "test/all.test.ts"],
  ["else one that reaches it", ["test/a.test.ts"], [], "test/a.test.ts"],
  ["else one that reaches the file", [], ["test/other.test.ts", "src/cart.test.ts"], "test/all.test.ts"],
  [
    "one on disk",
    [],
    ["test/blog/cart.test.ts", "src/shop/__tests__/cart.spec.ts"],
    "src/shop/__tests__/cart.spec.ts",
  ],
])("the test file is %s", (_, reaching, testFiles, expected) => {
  const { sources, mutants } = runOn("f();\ng(); // survived", "src/shop/cart.ts");
  const killer = { file: "test/all.test.ts", name: "t" };
  Object.assign(mutants[0], { killedBy: killer, coveredBy: [killer] });
  mutants[1].coveredBy = reaching.map((file) => ({ file, name: "t" }));
  expect(findingsOf({ sources, mutants }, { testFiles })[0].testFile).toBe(expected);
});

test("a text that the parser refuses is still grouped by line", () => {
  const { mutants } = runOn("x = a + b; // survived");
  const text = `x = a + b;\n${"(".repeat(50_000)}`;
  expect(findingsOf({ sources: [sourceOf(text)], mutants }).map((each) => each.mutants.length)).toEqual([2]);
});
