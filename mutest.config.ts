import { defineConfig } from "mutest";

/** mutest on itself: `npm run self`. */
export default defineConfig({
  targets: [
    "mutators",
    "src/cache/places.ts",
    "src/mutants/noise",
    "src/reports/score.ts",
    "src/targets/shard.ts",
  ],
  runner: "vitest",
  testCommand: "vitest run --config vitest.unit.config.ts",
  blacklist: ["mutest.blacklist"],
  minScore: 0.9,
});
