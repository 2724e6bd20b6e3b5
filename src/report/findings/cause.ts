import type { Finding } from "./finding.ts";
import type { Sentence } from "./gaps/sentence.ts";
import type { Site } from "./gaps/site.ts";

/** Why one mutant went undetected. Its span is the code that the sentence speaks of. */
export interface Cause {
  kind: Finding["kind"];
  site: Site;
  start: number;
  end: number;
  /** Whether all the code in the span can be lost unnoticed, which explains every other survivor in it. */
  isWhole: boolean;
  /** Gets the causes of its finding that lie in its span, itself among them. */
  sentence(covered: Cause[]): Sentence;
}
