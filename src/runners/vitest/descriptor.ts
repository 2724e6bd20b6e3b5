import type { Descriptor, RunnerPackage } from "../host/descriptor.ts";
import { readVitest } from "./command.ts";

export const vitestPackage: RunnerPackage = {
  name: "vitest",
  title: "Vitest",
  oldest: 2,
  newest: 5,
  config: /^vitest\.(config|workspace)\.\w+$/,
  programs: ["vitest"],
  read: readVitest,
};

export const vitest: Descriptor = {
  package: vitestPackage,
  module: "vitest",
  sharesProcess: /\bisolate\b|\bsingle(Fork|Thread)\b/,
  warm: {
    worker: "runners/vitest/worker.js",
    takesNodeArgs: true,
    sample: {
      config: { "vitest.config.mjs": "export default { css: { postcss: {} } };", "tsconfig.json": "{}" },
      plainRun: ["node_modules/vitest/vitest.mjs", "run"],
      testFile: "sample.test.ts",
      head: `import { assert, it } from "vitest";\nimport value from "./value.ts";\nconst values = [value];`,
      modules: { "value.ts": "export default" },
    },
  },
};
