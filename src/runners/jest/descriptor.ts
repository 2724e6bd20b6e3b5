import type { Descriptor, RunnerPackage } from "../host/descriptor.ts";
import { readJest } from "./command.ts";

export const jestPackage: RunnerPackage = {
  name: "jest",
  title: "Jest",
  oldest: 29,
  newest: 30,
  config: /^jest\.config\.\w+$/,
  programs: ["jest"],
  read: readJest,
};

export const jest: Descriptor = {
  package: jestPackage,
  module: "@jest/globals",
  warm: {
    worker: "runners/jest/worker.js",
    takesNodeArgs: true,
    sample: {
      config: {
        // Without a transformer, modules would not be compiled by the worker.
        "jest.config.json": JSON.stringify({
          watchman: false,
          transform: { "\\.js$": "<rootDir>/same.cjs" },
        }),
        "same.cjs": "exports.process = (code) => ({ code });",
      },
      plainRun: ["node_modules/jest/bin/jest.js"],
      testFile: "sample.test.js",
      head: `const assert = require("node:assert");\nconst values = [require("./value.js")];`,
      modules: { "value.js": "module.exports =" },
    },
  },
};
