import type { Options } from "../../model/options.ts";
import { usageError } from "../../util/errors.ts";
import { equivalent } from "./equivalent.ts";
import { errorMessages } from "./error-messages.ts";
import { exhaustiveness } from "./exhaustiveness.ts";
import type { NoiseFilter } from "./filter.ts";
import { frameworkMetadata } from "./framework-metadata.ts";
import { generated } from "./generated.ts";
import { inSourceTests } from "./in-source-tests.ts";
import { logging } from "./logging.ts";
import { redundant } from "./redundant.ts";
import { styling } from "./styling.ts";
import { typesOnly } from "./types-only.ts";

export const noiseFilters: readonly NoiseFilter[] = [
  generated,
  inSourceTests,
  exhaustiveness,
  logging,
  errorMessages,
  frameworkMetadata,
  styling,
  typesOnly,
  equivalent,
  redundant,
];

export function selectFilters({ disableFilter }: Pick<Options, "disableFilter">): NoiseFilter[] {
  const names = noiseFilters.map(({ name }) => name);
  const unknown = disableFilter.find((name) => name !== "*" && !names.includes(name));
  if (unknown !== undefined) {
    throw usageError(
      `--disable-filter: no filter is named "${unknown}". Use ${names.join(", ")}, or '*' for all.`,
    );
  }
  return noiseFilters.filter(({ name }) => !disableFilter.includes(name) && !disableFilter.includes("*"));
}
