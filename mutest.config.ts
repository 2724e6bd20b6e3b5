import { defineConfig } from "mutest";

/** mutest on itself: `npm run self`. */
export default defineConfig({
  targets: [
    "mutators",
    "src/engines/warm/{baseline,schedule}",
    "src/engines/warm/workers/{repeats,result}.ts",
    "src/store/cache/places.ts",
    "src/mutants/{checksum,duplicates,names,positions,surroundings,tokens}.ts",
    "src/mutants/noise",
    "src/model/{score,source}.ts",
    "src/targets/shard.ts",
    "src/worker/{loop-watch,test-id}.ts",
  ],
  runner: "vitest",
  testCommand: "vitest run --config vitest.unit.config.ts",
  blacklist: ["mutest.blacklist"],
  minScore: 0.9,
});
