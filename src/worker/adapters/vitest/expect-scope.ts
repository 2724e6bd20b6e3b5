import type { ExpectStatic } from "vitest";
import { callerFiles, intercept } from "../../intercept.ts";

type Check = (...args: unknown[]) => unknown;

/**
 * Serializers and equality testers cannot be taken off `expect` again, so those that the project adds are switched
 * off when their run ends. A dependency's stay, as it adds them only once. The result ends a run.
 */
export function scopeExpect(expect: ExpectStatic): () => void {
  let run = {};

  function untilRunEnds(check: Check, afterwards: unknown): Check {
    const caller = callerFiles().find((file) => !/\/(intercept|expect-scope)\.js$/.test(file) && file !== "");
    if (caller?.includes("/node_modules/")) return check;
    const own = run;
    return function (this: unknown, ...args) {
      return own === run ? check.apply(this, args) : afterwards;
    };
  }

  intercept(expect, "addSnapshotSerializer", (proceed, [added]) => {
    const serializer = added as { test: Check };
    const test = untilRunEnds(serializer.test.bind(serializer), false);
    return proceed([Object.create(serializer, { test: { value: test } })]);
  });
  intercept(expect, "addEqualityTesters", (proceed, [testers]) =>
    proceed([
      Array.isArray(testers) ? testers.map((tester: Check) => untilRunEnds(tester, undefined)) : testers,
    ]),
  );

  return () => (run = {});
}
