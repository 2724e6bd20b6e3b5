import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repo } from "../real/set-up.ts";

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
  return readdirSync(join(repo, "fixtures")).flatMap((name) => {
    const runner = /^(vitest|jest|mocha|node)-/.exec(name)?.[1];
    if (!runner) return [];
    const { engines } = JSON.parse(readFileSync(join(repo, "fixtures", name, "package.json"), "utf8"));
    return { name, runner, args: runner === "vitest" ? statements : [], node: engines?.node };
  });
}

export function runsOn({ node }: Pick<SetUp, "node">, version: string): boolean {
  const digits = (text: string): string => text.replace(/^\D+/, "");
  return !node || digits(version).localeCompare(digits(node), "en", { numeric: true }) >= 0;
}
