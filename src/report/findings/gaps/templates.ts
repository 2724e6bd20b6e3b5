// What no test checks, for mutants in templates. A report has no syntax tree of those, so only the edit is known.
import { say } from "./sentence.ts";
import type { Phrase } from "./words.ts";

export const templatePhrases: Record<string, Phrase> = {
  "template/handler": ({ original }) => say`the effect of the handler ${original}`,
  "template/loop": ({ original }) => say`that the items of ${original} are rendered`,
};

/** For the mutators that also work in scripts. */
export const phrasesInTemplates: Record<string, Phrase> = {
  ...templatePhrases,
  "condition/true": ({ original }) => say`a case where ${original} is false`,
  "condition/false": ({ original }) => say`a case where ${original} is true`,
};
