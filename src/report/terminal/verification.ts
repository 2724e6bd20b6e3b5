import type { Mutant } from "../../model/mutant.ts";
import type { Verification } from "../../model/result.ts";
import type { Log } from "../../util/log.ts";
import { plural } from "../../util/text.ts";
import { placeOf } from "../parts/view.ts";

/** Says what `--verify` found, after a run or after merging the shards that ran it. */
export function tellVerification(
  { checked, unchecked, differences }: Verification,
  mutants: Mutant[],
  log: Log,
): void {
  for (const { checksum, before, onSwap } of differences) {
    const mutant = mutants.find((each) => each.checksum === checksum);
    const place = mutant ? `${placeOf(mutant)} ${mutant.mutator} ` : "";
    log.warn(`Wrong verdict: ${place}${checksum} was ${before}, and is ${onSwap} on swap.`);
  }
  const verified = `Verified ${plural(checked, "verdict")} on swap`;
  if (differences.length > 0)
    log.warn(`${verified}: ${plural(differences.length, "difference")}. Swap's verdicts stand.`);
  else if (checked > 0) log.info(`${verified}: no difference.`);
  else if (unchecked === 0) log.info(`${verified}: none came from the warm engine or the cache.`);
  if (unchecked > 0) log.warn(`${plural(unchecked, "verdict")} of the sample could not be verified.`);
}
