import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fixturesDir, ownFiles } from "../fixtures.ts";

/** A fixture named `<runner>-<what it shows>`. */
export interface SetUp {
  name: string;
  runner: string;
  /** For mutest. */
  args: string[];
  /** The least version of Node, from the fixture's `engines`. */
  node?: string;
}

/** Swap starts Vitest once for each mutant, so its larger fixtures get one mutant for each statement. */
const statements = ["src", "--disable", "*", "--enable", "statement/remove"];

export function setUps(): SetUp[] {
  return ownFiles(fixturesDir).flatMap((file) => {
    const [, name, runner] = /^((vitest|jest|mocha|node)-[^/]*)\/package\.json$/.exec(file) ?? [];
    if (!name || !runner) return [];
    const { engines } = JSON.parse(readFileSync(join(fixturesDir, file), "utf8"));
    return { name, runner, args: runner === "vitest" ? statements : [], node: engines?.node };
  });
}

export function runsOn({ node }: Pick<SetUp, "node">, version: string): boolean {
  const digits = (text: string): string => text.replace(/^\D+/, "");
  return !node || digits(version).localeCompare(digits(node), "en", { numeric: true }) >= 0;
}
