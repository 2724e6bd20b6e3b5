// Writes tests from what a study has found. A draft becomes a suggestion once it has been checked.

import { ts } from "ts-morph";
import { chainOf } from "../../../mutators/support/calls.ts";
import type { Suggestion } from "../../cache/examples.ts";
import type { Mutant } from "../../model/mutant.ts";
import { excerpt } from "../../report/parts/text.ts";
import { type Difference, ELEMENTS, type Found, RESULT, TEXTS, THROWN } from "../../runtime/core/study.ts";
import { groupBy } from "../../util/collections.ts";
import { assertionsFor, expressionOf, requoted, throwing } from "./assertions.ts";
import type { Callable } from "./entries.ts";
import { copyOfTest, isAssertion, type Place } from "./places.ts";
import { callsIn, isTestCall, type TestFile } from "./test-file.ts";

export interface Draft extends Pick<Suggestion, "at" | "imports"> {
  title: string;
  /** The ways to write it, the best first. */
  codes: string[];
  /** What it is meant to show of each mutant, with the expression as a user would write it. */
  shows: Map<Mutant, Difference>;
}

const longestTitle = 100;
const mostAssertions = 3;

/** No two tests of a file get the same title. */
export function titlesFor({ tree }: TestFile): (wanted: string) => string {
  const taken = new Set(
    callsIn(tree)
      .filter(isTestCall)
      .map(({ arguments: [title] }) => (title as ts.StringLiteral | undefined)?.text),
  );
  return (wanted) => {
    const base = excerpt(wanted.replaceAll(" > ", ">"), longestTitle);
    let title = base;
    for (let count = 2; taken.has(title); count++) title = `${base} (${count})`;
    taken.add(title);
    return title;
  };
}

type Titles = ReturnType<typeof titlesFor>;

const asThrown = (call: string, { original, mutated }: Difference): Difference => ({
  expression: call,
  original: `Error(${original})`,
  mutated: mutated && `Error(${mutated})`,
});

export function draftCalls(
  tests: TestFile,
  { bindings }: Callable,
  found: Map<Mutant, Found>,
  titleOf: Titles,
): Draft[] {
  const { style } = tests;
  const groups = groupBy([...found], ([, { program, expression }]) => JSON.stringify([program, expression]));
  return [...groups.values()].flatMap((own): Draft[] => {
    const [[, first]] = own;
    const {
      program: { steps, call },
      expression,
      original,
      isAsync,
    } = first;
    const throws = expression === THROWN;
    const shown = throws ? call : call + expression.slice(RESULT.length);
    const assertions = throws
      ? [throwing(call, original, isAsync, style) ?? []].flat()
      : assertionsFor(first, style, isAsync ? `await ${call}` : call);
    const what = steps.length > 0 ? `after ${steps.at(-1)!.replace(/^const \w+ = /, "")}, ${shown}` : shown;
    const title = titleOf(
      requoted(`${what} ${throws ? "throws" : `gives ${original}`}`, {
        ...style,
        quote: style.quote === '"' ? "'" : '"',
      }),
    );
    const words = new Set(
      [...steps, call]
        .join(" ")
        .replace(/"(?:[^"\\]|\\.)*"/g, "")
        .match(/(?<![.\w$])[\w$]+(?![\w$:])/g),
    );
    const codes = assertions.map((assertion) => {
      const lines = [...steps, assertion].map((line) => style.indent + line + style.semicolon);
      return requoted(
        [
          `${style.test}(${JSON.stringify(title)}, ${isAsync ? "async " : ""}() => {`,
          ...lines,
          `})${style.semicolon}`,
        ].join("\n"),
        style,
      );
    });
    const shows = own.map(([mutant, { mutated }]): [Mutant, Difference] => {
      const difference = { expression: shown, original, mutated };
      return [mutant, throws ? asThrown(shown, difference) : difference];
    });
    return [
      {
        title,
        codes,
        at: tests.source.text.length,
        imports: [...words].flatMap((word) => bindings.get(word)?.line ?? []),
        shows: new Map(shows),
      },
    ];
  });
}

/** Whether an assertion only looks, so that a copy of its test can do without it. */
function onlyLooks(statement: ts.Statement): boolean {
  const calls = callsIn(statement.getSourceFile()).filter(
    ({ pos, end }) => statement.pos <= pos && end <= statement.end,
  );
  return (
    isAssertion(statement) &&
    !/\bawait\b/.test(statement.getText()) &&
    calls.every((call) => /^(expect|assert|strict|screen|within)$/.test(chainOf(call)[0]!))
  );
}

/** A copy of a test up to a place, with new assertions there. */
function draftAt(tests: TestFile, place: Place, shows: Map<Mutant, Difference>, titleOf: Titles): Draft {
  const { style } = tests;
  const { callback, before, call } = place;
  const differences = [...new Map([...shows.values()].map((each) => [each.expression, each])).values()];
  const name =
    ["result", "actual", "outcome"].find((each) => !new RegExp(`\\b${each}\\b`).test(callback.getText())) ??
    "observed";
  const throws = differences[0]?.expression === THROWN;
  const isInline =
    !!call &&
    (throws || (differences.length === 1 && call.getText().length <= 50 && !call.getText().includes("\n")));
  // The user's own code keeps its quotes.
  const ways = differences.map((each) =>
    throws
      ? [throwing("\0", each.original, ts.isAwaitExpression(call!), style) ?? "\0"]
      : assertionsFor(each, style, call && (ts.isAwaitExpression(call) && isInline ? "await \0" : "\0")),
  );
  const subject = isInline ? call.getText().replace(/^await\s+/, "") : name;
  const topic = (each: Difference): string =>
    each.expression.startsWith(TEXTS)
      ? `the text ${each.expression.slice(TEXTS.length)}`
      : each.expression
          .replace(ELEMENTS, "")
          .replace(THROWN, "throws")
          .replace(/\.mock\.calls.*/, " calls");
  const title = titleOf(`${place.title}: ${[...new Set(differences.map(topic))].join(", ")}`);

  const codeWith = (statements: ts.Statement[], choice: number): string =>
    copyOfTest(tests, place, requoted(JSON.stringify(title), style), [
      ...statements.map((each) => each.getText()),
      ...(call && !isInline ? [`const ${name} = ${call.getText()}${style.semicolon}`] : []),
      ...ways.map(
        (own) => requoted(own[choice] ?? own.at(-1)!, style).replace("\0", () => subject) + style.semicolon,
      ),
    ]);
  // A call that an earlier assertion only passes plain values to sets nothing up.
  const isSelfContained = (each: ts.Statement): boolean =>
    !!call && isAssertion(each) && before.every(isAssertion);
  const short = before.filter((each) => !onlyLooks(each) && !isSelfContained(each));
  const told = (each: Difference): Difference =>
    throws
      ? asThrown(call!.getText(), each)
      : {
          ...each,
          expression: call ? each.expression.replace(RESULT, () => call.getText()) : expressionOf(each),
        };
  return {
    title,
    codes: [
      ...new Set(
        [short, before].flatMap((statements) => [0, 1, 2].map((choice) => codeWith(statements, choice))),
      ),
    ],
    at: place.at,
    imports: [],
    shows: new Map([...shows].map(([mutant, each]) => [mutant, told(each)])),
  };
}

/** `seen` has the differences of each mutant, by place. The place that shows most mutants is taken first. */
export function draftAssertions(
  tests: TestFile,
  places: Place[],
  seen: Map<Mutant, Record<number, Difference[]>>,
  titleOf: Titles,
): Draft[] {
  const open = new Map(seen);
  const drafts: Draft[] = [];
  const lengthOf = ({ before }: Place): number => before.reduce((sum, each) => sum + each.getWidth(), 0);
  for (;;) {
    const options = places.map((place, id) => ({
      place,
      id,
      mutants: [...open].filter(([, own]) => own[id]),
    }));
    const [best] = options.sort(
      (a, b) => b.mutants.length - a.mutants.length || lengthOf(a.place) - lengthOf(b.place),
    );
    if (!best?.mutants.length) return drafts;
    const shows = new Map<Mutant, Difference>();
    for (const [mutant, own] of best.mutants) {
      const asserted = new Set([...shows.values()].map(({ expression }) => expression));
      const difference =
        own[best.id]!.find(({ expression }) => asserted.has(expression)) ??
        (asserted.size < mostAssertions ? own[best.id]![0] : undefined);
      if (difference) shows.set(mutant, difference);
    }
    for (const mutant of shows.keys()) open.delete(mutant);
    drafts.push(draftAt(tests, best.place, shows, titleOf));
  }
}
