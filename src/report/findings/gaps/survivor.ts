import { flowPhrases } from "./flow.ts";
import { operatorPhrases } from "./operators.ts";
import { regexPhrases } from "./regex.ts";
import { say, type Sentence } from "./sentence.ts";
import { servicePhrases } from "./services.ts";
import type { Site } from "./site.ts";
import { phrasesInTemplates, templatePhrases } from "./templates.ts";
import { valuePhrases } from "./values.ts";

/** By mutator. Of the survivors on one line, that of the earliest mutator here is described first. */
const phrases = new Map(
  Object.entries({
    ...flowPhrases,
    ...templatePhrases,
    ...servicePhrases,
    ...operatorPhrases,
    ...regexPhrases,
    ...valuePhrases,
  }),
);
const order = [...phrases.keys()];

/** The lower, the more a survivor of this mutator tells. A custom mutator comes first: its user asked for it. */
export function precedenceOf(mutator: string): number {
  return order.indexOf(mutator);
}

/** What no test checks, given that this mutant has survived. */
export function survivorSentence(site: Site): Sentence {
  const { original, mutant } = site;
  const phrase = (site.inTemplate ? phrasesInTemplates[mutant.mutator] : phrases.get(mutant.mutator))?.(site);
  if (phrase) return say`No test checks ${phrase}.`;
  if (original === "") return say`No test notices when ${mutant.replacement} is inserted.`;
  if (mutant.replacement === "") return say`No test notices when ${original} is removed.`;
  return say`No test notices when ${original} becomes ${mutant.replacement}.`;
}
