import type { Test } from "../../model/result.ts";

/** Gives each test of one run an id. Tests with the same title differ by the order in which they are named. */
export function testNamer(): (test: Test) => string {
  const seen = new Map<string, number>();
  return ({ file, name }) => {
    const title = `${file}\0${name}`;
    const twins = seen.get(title) ?? 0;
    seen.set(title, twins + 1);
    return `${title}\0${twins}`;
  };
}

export function testOf(id: string): Test {
  const afterFile = id.indexOf("\0");
  return { file: id.slice(0, afterFile), name: id.slice(afterFile + 1, id.lastIndexOf("\0")) };
}

/** A unit's id may end in the name of its project. */
export const fileOfUnit = (id: string): string => id.replace(/ \(.*\)$/, "");
