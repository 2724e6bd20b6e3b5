// Bun starts in milliseconds, so each run is a new process, and has the mutant's real text. Preloads, mocks and macros
// then work as they always do.

import type { Test } from "../../model/result.ts";
import { bailUnlessGiven } from "../command-line/call.ts";
import { dropFlags, type Flags } from "../command-line/flags.ts";
import type { Descriptor } from "../host/descriptor.ts";

const flags: Flags = {
  switches: /^(-u|--(watch|hot|coverage|updatesnapshots))$/,
  values: /^--coverage(reporter|dir)$/,
};

function failingTests(output: string): Test[] {
  const tests: Test[] = [];
  let file = "";
  for (const line of output.split(/\r?\n/)) {
    // Its summary names the failures again, without their files.
    if (/^\d+ tests? failed:$/.test(line)) break;
    file = /^(?:::group::)?(\S.*\.[cm]?[jt]sx?):$/.exec(line)?.[1] ?? file;
    const name = /^(?:\(fail\)|✗) (.+?)(?: \[[\d.]+m?s\])?$/.exec(line)?.[1];
    if (name !== undefined) tests.push({ file: file.replaceAll("\\", "/"), name });
  }
  return tests;
}

export const bun: Descriptor = {
  module: "bun:test",
  sharesProcess: /^/,
  failingTests,
  command: {
    program: "bun",
    read(start, words) {
      const { kept: args, dropped } = dropFlags(words, flags);
      const bail = bailUnlessGiven(args, "--bail=1");
      return { runner: "bun", start, bail, args, takesFiles: "filters", nodeArgs: [], dropped };
    },
  },
};
