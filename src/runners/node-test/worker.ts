// The worker script for Node's own test runner, which gives each test file a process: one unit for each.
import { resolve } from "node:path";
import { pathFrom } from "../../util/paths.ts";
import { openNamed } from "../host/refusal.ts";
import { type Framework, serve, type Start } from "../host/serve.ts";
import { hostTests } from "../native/host.ts";
import { ownFiles } from "../native/link.ts";
import { planTests } from "./plan.ts";
import { nodeResolver } from "./resolver.ts";

async function open(start: Start): Promise<Framework> {
  const plan = await planTests(start);
  const { files, execArgv, env } = plan;
  const framework = hostTests(start, {
    preload: new URL("test-process.js", import.meta.url),
    execArgv,
    mainOf: (unit) => resolve(start.root, unit),
    env,
    units: files.map((file) => ({ id: pathFrom(start.root, file) })),
  });
  return {
    ...framework,
    entries() {
      const resolver = nodeResolver(plan);
      return files.map((path) => ({ id: pathFrom(start.root, path), path: resolve(path), resolver }));
    },
  };
}

serve({ open: (start) => openNamed("node:test", () => open(start)), ownFiles });
