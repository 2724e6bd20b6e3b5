import type { Texts } from "../../instrument/texts.ts";
import type { Mutant } from "../../model/mutant.ts";
import { isHtml } from "../../util/components.ts";
import type { WarmFacts } from "../baseline/facts.ts";
import type { Profile } from "../baseline/profile.ts";
import { leftForOthers } from "./left-files.ts";
import type { TrialResult } from "./trial.ts";

/** Says why a mutant that has passed every unit may still fail a plain run, so that swap must have the last word. */
export function doubtAbout(facts: WarmFacts, results: TrialResult[]): string | undefined {
  // It never made a difference, so nothing can have noticed it.
  return results.length === 0 ? undefined : (leftForOthers(facts, results) ?? facts.lastWord);
}

export const whyOnSwap = ({ id, mode, needsSwap }: Profile): string =>
  needsSwap ??
  (mode === "swap"
    ? `${id} passes only in a plain run`
    : `${id} has failed outside its tests without any mutant`);

/** For a mutant that no warm unit can speak for. */
export function whyUnreachable(
  { startup, profiles }: WarmFacts,
  texts: Pick<Texts, "placed">,
  mutant: Mutant,
): string {
  if (isHtml(mutant.file)) return `nothing shows which tests use ${mutant.file}`;
  const isInSetUp =
    startup.probes.includes(texts.placed(mutant).probe) || startup.readByProcesses.has(mutant.file);
  return (
    (!isInSetUp && profiles.find(({ needsSwap }) => needsSwap)?.needsSwap) ||
    `the config or the global set-up uses ${mutant.file}`
  );
}
