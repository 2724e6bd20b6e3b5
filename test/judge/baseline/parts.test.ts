import { expect, test } from "vitest";
import { idleParts } from "../../../src/judge/baseline/parts.ts";
import { testNamer } from "../../../src/runtime/core/test-id.ts";

test("each probe keeps the three files that reach most, and a file that alone comes by one", () => {
  const probes = { a: [1, 2, 3], b: [1, 2], c: [1, 3], d: [1], e: [4], f: [] };
  const name = testNamer();
  const tests = Object.entries(probes).map(([file, own]) => ({ id: name({ file, name: "t" }), probes: own }));
  const parts = Object.keys(probes).map((id) => ({ id, partOf: "whole" }));
  expect(idleParts(parts, [{ id: "whole", coverage: { tests } }], [])).toEqual(["d", "f"]);
});
