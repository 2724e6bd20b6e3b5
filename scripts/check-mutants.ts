// Checks every mutant of every source in a folder, with all mutators on and all filters off.
//   npx jiti scripts/check-mutants.ts <folder>
import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { withDefaults } from "../src/config/resolve.ts";
import { collectMutants } from "../src/mutants/collect/collect.ts";
import { silentLog } from "../src/util/log.ts";
import { faultsOf } from "./mutants/faults.ts";

const [folder] = process.argv.slice(2);
const root = resolve(folder ?? ".");
const files = globSync("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte}", {
  cwd: root,
  ignore: ["**/node_modules/**", "**/*.d.{ts,mts,cts}"],
}).sort();
if (!folder || files.length === 0) {
  console.error("Name a folder that holds sources: npx jiti scripts/check-mutants.ts <folder>");
  process.exit(2);
}

const options = { ...withDefaults({ enable: ["*"], disableFilter: ["*"] }), cwd: root };
const checksums = new Set<string>();
let [count, faults] = [0, 0];
for (const file of files) {
  const { sources, mutants, ignored, problems } = collectMutants(root, [{ file }], options, silentLog);
  const all = [...mutants, ...ignored];
  const messages = [
    ...problems.map(({ message }) => `${file}: ${message}`),
    ...sources.flatMap((source) => faultsOf(source, all, checksums)),
  ];
  for (const message of messages) console.log(message);
  count += all.length;
  faults += messages.length;
}
console.log(`${files.length} files, ${count} mutants, ${faults} faults`);
process.exitCode = faults > 0 ? 1 : 0;
