import type { Mutant } from "../model/mutant.ts";
import { addTo } from "../util/collections.ts";
import type { Texts } from "./texts.ts";
import { switchesIn, wiredOn } from "./wires.ts";

export interface BuiltTexts extends Texts {
  /** What a build has made of the instrumented sources. */
  outputs: Map<string, Buffer>;
}

/** Adds a build's outputs to the texts that it was made from. In those, a wire stands in for a mutant's real text. */
export function withOutputs(texts: Texts, outputs: Map<string, Buffer>): BuiltTexts {
  const bySwitch = new Map<number, string[]>();
  for (const [file, bytes] of outputs) for (const id of new Set(switchesIn(bytes))) addTo(bySwitch, id, file);
  const idOf = (mutant: Mutant): number => texts.placed(mutant).switch?.id ?? -1;
  const instrumented = new Map([...texts.instrumented, ...outputs]);
  return {
    ...texts,
    outputs,
    instrumented,
    // A wire needs its switch, so a unit that passes only without any is left to real builds.
    originals: instrumented,
    placed: (mutant) => ({ ...texts.placed(mutant), builtInto: bySwitch.get(idOf(mutant)) }),
    edited(mutant, exact) {
      const edited = texts.edited(mutant, exact);
      const files = bySwitch.get(idOf(mutant));
      if (!files) return edited;
      for (const file of files) edited.texts.set(file, wiredOn(outputs.get(file)!, idOf(mutant)));
      return { ...edited, probes: [0, 0] };
    },
  };
}
