import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Most tests run the built command on a real project, which starts workers of its own.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Node reads these at each start, which triples its time. The tests start thousands of processes, and contact no host.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
});
