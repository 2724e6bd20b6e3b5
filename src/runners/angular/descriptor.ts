import { dropFlags, type Flags } from "../command-line/flags.ts";
import { wordsOf } from "../command-line/words.ts";
import type { Descriptor } from "../host/descriptor.ts";

const flags: Flags = { switches: /^--(watch|codecoverage|coverage|ui)$/ };

export const angular: Descriptor = {
  module: "@angular/core/testing",
  warm: { worker: "runners/angular/worker.js", takesNodeArgs: true, sample: "vitest", builds: true },
  command: {
    program: "ng",
    read(start, words) {
      const { kept, dropped } = dropFlags(words, flags);
      return {
        runner: "angular",
        start,
        bail: [],
        args: [...kept, ...wordsOf("--watch=false")],
        nodeArgs: [],
        dropped,
      };
    },
  },
};
