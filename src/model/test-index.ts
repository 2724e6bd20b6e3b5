import type { Test } from "./result.ts";

interface TestIndex {
  /** In order of first use. A test's number is its place here. */
  tests: Test[];
  numberOf(test: Test): number;
}

/** Numbers tests by file and name. A run may ask millions of times, so no key is built for it. */
export function createTestIndex(): TestIndex {
  const tests: Test[] = [];
  const byFile = new Map<string, Map<string, number>>();
  return {
    tests,
    numberOf({ file, name }) {
      let byName = byFile.get(file);
      if (!byName) byFile.set(file, (byName = new Map()));
      let number = byName.get(name);
      if (number === undefined) byName.set(name, (number = tests.push({ file, name }) - 1));
      return number;
    },
  };
}
