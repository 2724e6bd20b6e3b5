import { defineConfig } from "mutest";

/** mutest on itself: `npm run self`. */
export default defineConfig({
  targets: [
    "mutators",
    "src/judge/{baseline,schedule}",
    "src/executors/warm/{repeats,result}.ts",
    "src/cache/places.ts",
    "src/mutants/{checksum,duplicates,names,positions,surroundings,tokens}.ts",
    "src/mutants/noise",
    "src/model/{score,source}.ts",
    "src/mutants/targets/shard.ts",
    "src/runtime/{core/test-id,probes/loop-watch}.ts",
  ],
  runner: "vitest",
  testCommand: "vitest run --config vitest.unit.config.ts",
  blacklist: ["mutest.blacklist"],
  minScore: 0.9,
});
