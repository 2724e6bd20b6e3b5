import { expect, test } from "vitest";
import { editedTests, editedTestsFirst } from "../../../../src/engines/warm/schedule/edited-tests.ts";
import { testNamer, testOf } from "../../../../src/worker/test-id.ts";

const before = `import { add } from "./add";
describe("sums", () => {
  it("adds", () => {
    add(1, 2);
  });
  it('adds zero', () => {
    add(1, 0);
  });
});
`;
const idOf = testNamer();
const ids = ["sums > adds", "sums > adds zero", "new", "case 1"].map((name) =>
  idOf({ file: "a.test.ts", name }),
);
const withNew = `${before}it("new", () => {});\n`;

test.each([
  ["a new test", before, withNew, ["new"]],
  [
    "a new line in a test",
    withNew,
    withNew.replace("add(1, 2);", "add(1, 2);\n    check();"),
    ["sums > adds"],
  ],
  ["a changed line", withNew, withNew.replace("(1, 0)", "(2, 0)"), ["sums > adds zero"]],
  ["computed titles", withNew, `${withNew}it.each([1])("case %i", () => {});\n`, ["case 1"]],
  ["an import", withNew, `import "./b";\n${withNew}`, []],
])("the edited tests of %s", (_, old, after, names) => {
  expect(editedTests(ids, { before: old, after }).map((id) => testOf(id).name)).toEqual(names);
});

test("a survivor that an edited test kills goes ahead, and no mutant is lost", async () => {
  const unit = { mode: "warm", tests: ids.map((id) => ({ id })) };
  const [runs, hints] = [[], []];
  const queue = ["new code", "survivor 1", "survivor 2", "survivor 3", "kill 1", "kill 2"];
  const context = {
    profiles: [unit],
    reach: () => [{ unit, tests: unit.tests }],
    planner: { noteKill: (mutant, _, killer) => hints.push([mutant, killer]) },
  };
  const round = {
    editOf: () => ({ before, after: withNew }),
    wasUndetected: (mutant) => mutant.startsWith("survivor"),
  };
  const executor = {
    run: async ({ select }, mutant) => (
      runs.push(select),
      { failure: mutant === "survivor 2" && { test: select[0] } }
    ),
  };
  const { next } = editedTestsFirst(context, round, { next: async () => queue.shift() })(executor);
  const order = [];
  for (let mutant = await next(); mutant; mutant = await next()) order.push(mutant);

  expect(order).toEqual(["new code", "survivor 2", "survivor 1", "survivor 3", "kill 1", "kill 2"]);
  expect(runs).toEqual([[ids[2]], [ids[2]], [ids[2]]]);
  expect(hints).toEqual([["survivor 2", ids[2]]]);
});
