// Lists the mutants on which the warm and swap engines disagree about detected or undetected.
// Usage: npm run compare -- <real project or folder> [-- mutest arguments]
import { join } from "node:path";
import type { Verdict } from "../../src/model/result.ts";
import { folderOf } from "../real/folder.ts";
import { runScript } from "../real/script.ts";
import { realDir } from "../real/set-up.ts";
import { compareEngines } from "./compare.ts";

function describe({ status, reason }: Verdict): string {
  return reason ? `${status}: ${reason.split("\n")[0]}` : status;
}

await runScript(async ([name, ...rest]) => {
  const { compared, reused, disagreements } = await compareEngines(folderOf(name), {
    args: rest[0] === "--" ? rest.slice(1) : rest,
    answersDir: join(realDir, "answers"),
    onProgress: console.error,
  });
  for (const { warm, swap } of disagreements) {
    const { file, location, mutator, checksum, replacement } = warm;
    console.log(`${file}:${location.start.line}:${location.start.column} ${mutator} ${checksum}`);
    console.log(`  to   ${JSON.stringify(replacement)}\n  warm ${describe(warm)}\n  swap ${describe(swap)}`);
  }
  console.log(
    `Warm and swap disagree on ${disagreements.length} of ${compared.length} mutants (${reused} of swap's answers reused).`,
  );
  return disagreements.length === 0;
});
