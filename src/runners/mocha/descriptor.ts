import type { Descriptor, RunnerPackage } from "../host/descriptor.ts";
import { nativeHead, nativeModules } from "../native/sample.ts";
import { readMocha } from "./command.ts";

export const mochaPackage: RunnerPackage = {
  name: "mocha",
  title: "Mocha",
  oldest: 10,
  newest: 12,
  config: /^\.mocharc\.\w+$/,
  programs: ["mocha", "_mocha"],
  read: readMocha,
};

export const mocha: Descriptor = {
  package: mochaPackage,
  module: "mocha",
  sharesProcess: /^/,
  warm: {
    worker: "runners/mocha/worker.js",
    takesNodeArgs: false,
    sample: {
      config: { ".mocharc.json": JSON.stringify({ spec: "sample.test.mjs", timeout: 60_000 }) },
      plainRun: ["node_modules/mocha/bin/mocha.js"],
      testFile: "sample.test.mjs",
      head: nativeHead,
      modules: nativeModules,
    },
  },
};
