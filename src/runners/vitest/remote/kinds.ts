import type { TestProject } from "vitest/node";

/** Where a project's tests run, if that is outside Node and mutest can give each run a clean start there. */
export function remoteKindOf({ config }: Pick<TestProject, "config">): "browser" | "workerd" | undefined {
  const { browser, poolRunner } = config;
  if (!browser?.enabled) return poolRunner?.name === "cloudflare-pool" ? "workerd" : undefined;
  const { name, options = {} } = browser.provider ?? {};
  return name === "playwright" && !("persistentContext" in options) ? "browser" : undefined;
}
