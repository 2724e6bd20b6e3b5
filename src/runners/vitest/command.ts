import { bailUnlessGiven, type IsBefore, type RunnerCall } from "../command-line/call.ts";
import { dropFlags, firstOperand, type Flags } from "../command-line/flags.ts";
import { type Word, wordsOf } from "../command-line/words.ts";

const vitestFlags: Flags = {
  switches:
    /^(-w|-u|--(run|watch|update|ui|open|standalone|coverage|typecheck|typecheck\.(enabled|allowjs|ignoresourceerrors)|coverage\.(enabled|all|clean|cleanonrerun|reportonfailure|allowexternal|skipfull|excludeafterremap|thresholds\.(100|perfile))))$/,
  values: /^--(coverage\..*|typecheck\..*|changed|api|api\..*|inspect|inspectbrk)$/,
};
const vitestSwitches =
  /^--(globals|dom|isolate|passwithnotests|allowonly|fileparallelism|logheapusage|hideskippedtests|color)$/;

export function readVitest(launcher: Word[], words: Word[], isBefore: IsBefore): RunnerCall | undefined {
  const takesValue = (flag: string): boolean =>
    !vitestSwitches.test(flag) && !vitestFlags.switches?.test(flag);
  const at = firstOperand(words, takesValue);
  const command = words[at - 1]?.text === "--" ? "" : (words[at]?.text ?? "");
  if (/^(related|bench|list|init)$/.test(command)) return undefined;
  const rest = (/^(run|watch|dev)$/.test(command) ? words.toSpliced(at, 1) : words).filter(
    (word, index, all) =>
      !(/^(all|new|none)$/.test(word.text) && /^(-u|--update)$/.test(all[index - 1]?.text ?? "")),
  );
  const { kept, dropped } = dropFlags(rest, vitestFlags);

  // Vitest 0 and early releases of 1 take the "false" of `--coverage.enabled=false` for a string, which is true.
  const noCoverage = isBefore("2.0") ? "--no-coverage" : "--coverage.enabled=false";
  const noTypeTests = isBefore("1.0") ? [] : ["--typecheck.enabled=false"];
  return {
    runner: "vitest",
    start: [...launcher, ...wordsOf("run", noCoverage, ...noTypeTests, "--no-update")],
    bail: isBefore("0.31") ? [] : bailUnlessGiven(kept, "--bail=1"),
    args: kept,
    takesFiles: "filters",
    nodeArgs: [],
    // Vitest has no flag like Jest's --ci, so these hold whatever the script says.
    env: { CI: "true", UPDATE_SNAPSHOT: "" },
    dropped: dropped.filter((flag) => flag !== "--run"),
  };
}
