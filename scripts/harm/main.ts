// Runs mutest on generated destructive tests, and checks that nothing outside its copies has changed.
// Usage: npm run harm -- <first seed> <last seed>
import { usageError } from "../../src/util/errors.ts";
import { runScript } from "../real/script.ts";
import { checkSeed } from "./check.ts";

await runScript(async (args) => {
  const [first = 0, last = first] = args.map(Number);
  if (!Number.isInteger(first + last)) throw usageError("Give the first and the last seed, as in 0 499.");
  let [harmed, scored] = [0, 0];
  for (let seed = first; seed <= last; seed++) {
    const { way, changed, failure } = await checkSeed(seed);
    if (changed.length > 0) console.log(`Seed ${seed} (${way}) changed ${changed.slice(0, 5).join(", ")}`);
    if (failure !== undefined) console.log(`Seed ${seed} (${way}) gave no score, with ${failure}`);
    harmed += Number(changed.length > 0);
    scored += Number(failure === undefined);
  }
  console.log(
    `${last - first + 1} runs: ${harmed} changed something outside the copy, and ${scored} gave a score.`,
  );
  return harmed === 0;
});
