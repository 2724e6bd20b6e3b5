import type { Mutant } from "../model/mutant.ts";

/** The first message to the checking process gives the sources. Each later one is a mutant. */
export type Request = { root: string; texts: [file: string, text: string][] } | { mutant: Mutant };

/** There is one answer for each mutant, in the order of asking. */
export type Reply =
  | { kind: "answer"; error?: string }
  | { kind: "info" | "warn"; message: string }
  | { kind: "failure"; message: string };
