import fc from "fast-check";
import { expect, test } from "vitest";
import { firstNewError } from "../../src/mutants/types/program.ts";

test("errors that an edit only moves are not new, and one more always is", () => {
  const errors = fc.array(fc.record({ code: fc.constantFrom(2322, 2339), start: fc.nat(30) }));
  fc.assert(
    fc.property(
      errors,
      fc.nat(20),
      fc.nat(10),
      fc.string({ minLength: 1 }),
      (before, start, length, replacement) => {
        const edit = { start, end: start + length, replacement };
        const move = (at) => (at >= edit.end ? at - length + replacement.length : Math.min(at, start));
        const after = before.map((error) => ({ ...error, start: move(error.start) }));
        const added = { code: 2322, start };
        expect(firstNewError(before, after, edit)).toBeUndefined();
        expect(firstNewError(before, [...after, added], edit)).toBe(added);
      },
    ),
    { seed: 1 },
  );
});
