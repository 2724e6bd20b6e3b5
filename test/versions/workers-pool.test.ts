import { expect, test } from "vitest";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts, runners } from "../support/runners.ts";
import { versionFolder, withPackagesOf } from "../support/versions.ts";

test("Cloudflare's pool runs warm with clean storage, and a worker that Vite does not load meets real edits", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "vitest.config.js": `import { cloudflareTest } from "@cloudflare/vitest-pool-workers";
      const compatibilityDate = "2026-01-01";
      const workers = [{ name: "other", modules: true, scriptPath: "src/other.js", compatibilityDate }];
      const miniflare = { compatibilityDate, kvNamespaces: ["HITS"], serviceBindings: { OTHER: "other" }, workers };
      export default { plugins: [cloudflareTest({ main: "./src/index.js", miniflare })] };`,
    "src/index.js": `export default {
      async fetch(request, env) {
        const hits = Number(await env.HITS.get("hits")) + 1;
        await env.HITS.put("hits", String(hits)); // Killed
        await env.HITS.put("last", request.url); // Survived
        return new Response(String(hits));
      },
      async scheduled(event, env) {
        await env.HITS.delete("hits"); // NoCoverage
      },
    };`,
    "src/other.js": `export default {
      fetch(request, env, context, list = []) {
        list.push("other"); // Killed
        return new Response(list.join());
      },
    };`,
    "index.test.js": `import { env, SELF } from "cloudflare:test"; import { expect, test } from "vitest";
      const text = async (worker) => (await worker.fetch("https://example.test/")).text();
      test("counts", async () => expect([await text(SELF), await text(SELF)]).toEqual(["1", "2"]));
      test("asks", async () => expect(await text(env.OTHER)).toBe("other"));`,
  });
  withPackagesOf(versionFolder("runtimes"), dir);
  const env = { WRANGLER_SEND_METRICS: "false" };
  const { actual, expected, stderr } = await annotatedVerdicts(dir, ["src", "-j1"], { env });
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Runner vitest, engine warm");
  expect(stderr).not.toContain("swap");
});
