// Checks that mutest makes a mutant on at least 98% of the lines where StrykerJS makes one. No test runs.
// A mutant is on the line where it starts. Usage: npx jiti scripts/stryker-lines.ts [real projects]
import { execaSync } from "execa";
import type { Mutant } from "../src/model/mutant.ts";
import type { Source } from "../src/model/source.ts";
import { groupBy } from "../src/util/collections.ts";
import { folderOf } from "./real/folder.ts";
import { planEverything } from "./real/plan.ts";
import { runScript } from "./real/script.ts";
import { setUpNode } from "./real/set-up.ts";

const BAR = 0.98;

interface StrykerMutant {
  fileName: string;
  mutatorName: string;
  /** Lines count from 0. */
  location: Mutant["location"];
}

// It runs on Node 24 in the project's folder, where StrykerJS is installed.
const instrument = `
  import { json } from "node:stream/consumers";
  import { Instrumenter } from "@stryker-mutator/instrumenter";
  const logger = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { mutants } = await new Instrumenter(logger).instrument(await json(process.stdin), options);
  console.log(JSON.stringify(mutants));`;

function strykerMutants(cwd: string, sources: Source[]): StrykerMutant[] {
  const input = JSON.stringify(
    sources.map(({ file, text }) => ({ name: file, content: text, mutate: true })),
  );
  return JSON.parse(
    execaSync(setUpNode(24), ["--input-type=module", "--eval", instrument], { cwd, input }).stdout,
  );
}

async function meetsBar(name: string): Promise<boolean> {
  const { project, sources, mutants, ignored } = await planEverything(folderOf(name));
  const all = [...mutants, ...ignored];
  const ours = new Set(all.map(({ file, location }) => `${file}:${location.start.line}`));
  const found = strykerMutants(project.root, sources);
  const theirs = groupBy(found, ({ fileName, location }) => `${fileName}:${location.start.line + 1}`);
  const missed = [...theirs].filter(([line]) => !ours.has(line));
  const share = 1 - missed.length / theirs.size;
  console.log(
    `${name}: mutest (${all.length} mutants) is on ${theirs.size - missed.length} of the ${theirs.size} lines ` +
      `of StrykerJS (${found.length} mutants): ${(share * 100).toFixed(1)}%`,
  );
  for (const [line, group] of missed) {
    const { fileName, location } = group[0];
    const code = sources.find(({ file }) => file === fileName)?.text.split("\n")[location.start.line];
    console.log(
      `  ${line} ${[...new Set(group.map(({ mutatorName }) => mutatorName))].join(", ")}: ${code?.trim()}`,
    );
  }
  return share >= BAR;
}

await runScript(async (names) => {
  const results = [];
  for (const name of names.length > 0 ? names : ["css-what", "htmlparser2"])
    results.push(await meetsBar(name));
  return results.every(Boolean);
});
