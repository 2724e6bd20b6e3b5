import type { Descriptor } from "../host/descriptor.ts";
import { nativeHead, nativeModules } from "../native/sample.ts";

export const node: Descriptor = {
  module: "node:test",
  sharesProcess: /-test-isolation\b/,
  warm: {
    worker: "runners/node-test/worker.js",
    takesNodeArgs: false,
    sample: {
      config: {},
      plainRun: ["--test"],
      testFile: "sample.test.mjs",
      head: `import { it } from "node:test";\n${nativeHead}`,
      modules: nativeModules,
    },
  },
};
