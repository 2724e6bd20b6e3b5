import type { Descriptor } from "../host/descriptor.ts";
import { nativeHead, nativeModules } from "../native/sample.ts";

export const mocha: Descriptor = {
  worker: "runners/mocha/worker.js",
  takesNodeArgs: false,
  sample: {
    config: { ".mocharc.json": JSON.stringify({ spec: "sample.test.mjs", timeout: 60_000 }) },
    plainRun: ["node_modules/mocha/bin/mocha.js"],
    testFile: "sample.test.mjs",
    head: nativeHead,
    modules: nativeModules,
  },
};
