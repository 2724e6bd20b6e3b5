import fc from "fast-check";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { findLoops, guardInsertions } from "../../../src/engines/warm/instrument/loop-guards.ts";
import { splice } from "../../../src/engines/warm/instrument/splice.ts";
import { withoutGuards } from "../../../src/worker/adapters/jest/plain-text.ts";

const { statement } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("i++;", "if (i > n) return;", "f(`$&`);"),
    tie("statement").map((body) => `while (i < n) ${body}`),
    tie("statement").map((body) => `for (const x of xs) { ${body} }`),
    tie("statement").map((body) => `do ${body} while (i !== n);`),
    fc.tuple(tie("statement"), tie("statement")).map((both) => `{ ${both.join(" ")} }`),
  ),
}));

test("of the engine's loop guards, the type checker sees nothing but braces", () => {
  const unbraced = (text) => text.replaceAll(/[{}]/g, "");
  fc.assert(
    fc.property(statement, (body) => {
      const text = `function f() { for (;;) ${body} }`;
      let ids = 0;
      const loops = findLoops(ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true), () => ids++);
      const guarded = splice(
        text,
        loops.flatMap((loop) => guardInsertions(loop, text)),
      );
      expect(unbraced(guarded)).not.toBe(unbraced(text));
      expect(unbraced(withoutGuards(guarded))).toBe(unbraced(text));
    }),
    { seed: 4, numRuns: 50 },
  );
});
