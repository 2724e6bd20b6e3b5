import { test } from "vitest";

const takesAll = !!process.env.MUTEST_ALL_CASES;

/** `npm test` takes the `usual` cases of a slow test, to stay quick. `npm run matrix` takes them all. */
export const inBreadth = (all, usual) =>
  takesAll ? all : all.filter((each) => usual.includes(each.name ?? (Array.isArray(each) ? each[0] : each)));

/** A slow test that only `npm run matrix` runs. */
export const broadTest = test.runIf(takesAll);
