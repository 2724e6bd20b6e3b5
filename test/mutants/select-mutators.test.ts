import { SyntaxKind } from "ts-morph";
import { describe, expect, test } from "vitest";
import { replace } from "../../src/model/mutator.ts";
import { selectMutators } from "../../src/mutants/select-mutators.ts";
import { collect, only, optionsOf } from "./support.ts";

const usageError = (text) => expect.objectContaining({ exitCode: 2, message: expect.stringContaining(text) });

test.each([
  [{}, []],
  [{ enable: ["number/decrement"] }, ["decrement"]],
  [{ enable: ["*"], disable: ["number/increment"] }, ["decrement"]],
  [{ disable: ["number/*"] }, []],
  [{ disable: ["*"], enable: ["number/*"] }, ["increment", "decrement"]],
  [{ disable: ["number/*"], enable: ["number/*"] }, []],
])("%j selects %j", (options, expected) => {
  const names = selectMutators(optionsOf(options)).map(({ name }) => name.split("/"));
  expect(names.filter(([category]) => category === "number").map(([, name]) => name)).toEqual(expected);
});

test.each([
  [{ disable: ["branch/iff"] }, '--disable: no mutator is named "branch/iff". Did you mean "branch/if"?'],
  [{ enable: ["loop"] }, '--enable: no mutator is named "loop". Did you mean "loop/*"?'],
])("%j is a usage error", (options, message) => {
  expect(() => selectMutators(optionsOf(options))).toThrow(usageError(message));
});

describe("a custom mutator", () => {
  const custom = (fields) => ({
    name: "my/null",
    description: "Swaps null.",
    kinds: [SyntaxKind.NullKeyword],
    mutate: (node) => [replace(node, "undefined")],
    ...fields,
  });
  const run = (fields) => collect("\nx = null", { mutators: [custom(fields)], ...only("my/null") });

  test("makes mutants, but none of an edit that changes nothing", () => {
    expect(run().results).toEqual(["\nx = undefined"]);
    expect(run({ mutate: (node) => [replace(node, "null")] }).results).toEqual([]);
  });

  test("has an edit that does not parse skipped", () => {
    expect(run({ mutate: (node) => [replace(node, "(a")] })).toMatchObject({
      mutants: [],
      ignored: [{ status: "skipped", reason: "The mutant does not parse: ')' expected." }],
    });
  });

  test("may edit inside a token", () => {
    const mutate = (node) =>
      ["a", "b"].map((text) => ({ start: node.getStart() + 1, end: node.getStart() + 2, text }));
    const { results, checksums } = run({ mutate });
    expect(results).toEqual(["\nx = nall", "\nx = nbll"]);
    expect(new Set(checksums).size).toBe(2);
  });

  test.each([
    [{ name: "plain" }, "mutators[0] (plain) in the config needs a name of the form category/name"],
    [{ name: "branch/if" }, "has the name of another mutator"],
    [{ description: undefined }, "needs a description"],
    [{ kinds: ["NullKeyword"] }, "needs kinds"],
    [{ kinds: [] }, "needs kinds"],
    [{ mutate: undefined }, "needs a mutate function"],
    [{ optIn: "yes" }, "optIn"],
    [
      { mutate: (node) => node.nothing() },
      "The mutator my/null failed at a.ts:2:5: node.nothing is not a function",
    ],
    [{ mutate: async () => [] }, "cannot be async"],
    [{ mutate: () => ["text"] }, "an edit must be { start, end, text }"],
    [{ mutate: () => [{ start: 0, end: 99, text: "" }] }, "from 0 to 99 is no span"],
    [{ mutate: (node) => [node.replaceWithText("a")] }, "changed the syntax tree"],
  ])("with %o is a usage error", (fields, message) => {
    expect(() => run(fields)).toThrow(usageError(message));
  });
});
