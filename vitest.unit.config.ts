import { defineConfig } from "vitest/config";

/** For `npm run test:unit`, and for mutest on its own mutants (mutest.config.ts). They are quick, and start no process. */
export default defineConfig({
  test: {
    include: [
      "test/executors/warm/*.test.ts",
      "test/judge/{baseline,schedule}/*.test.ts",
      "test/mutators/*.test.ts",
      "test/mutants/{noise,recipe,text}.test.ts",
      "test/cache/places.test.ts",
      "test/model/score.test.ts",
      "test/targets/shard.test.ts",
      "test/runtime/*.test.ts",
    ],
    testTimeout: 60_000,
  },
});
