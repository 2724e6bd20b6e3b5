// What the process that holds Vitest and a test process of its pool share.
export const ownFiles =
  /\/node_modules\/(vitest|@vitest|vite|vite-node|tinypool|esbuild|rolldown|rollup|playwright-core|miniflare|wrangler|@cloudflare)\//;

export interface SetUp {
  /** The test file, as Vitest names it. Undefined when the process was started for all the files of its unit. */
  path?: string;
  ignoreUnhandledErrors: boolean;
  /** Whether the config wants to see what the tests log. */
  reportsLogs: boolean;
}

export const ownEnvironments = ["node", "jsdom", "happy-dom", "edge-runtime"];
