import type { Descriptor } from "../host/descriptor.ts";

export const vitest: Descriptor = {
  worker: "runners/vitest/worker.js",
  takesNodeArgs: true,
  sample: {
    config: { "vitest.config.mjs": "export default { css: { postcss: {} } };", "tsconfig.json": "{}" },
    plainRun: ["node_modules/vitest/vitest.mjs", "run"],
    testFile: "sample.test.ts",
    head: `import { assert, it } from "vitest";\nimport value from "./value.ts";\nconst values = [value];`,
    modules: { "value.ts": "export default" },
  },
};
