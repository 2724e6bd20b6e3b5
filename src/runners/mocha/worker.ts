// The worker script for Mocha, which runs all files in one process with shared hooks and modules: one unit.
import { fileURLToPath } from "node:url";
import { warmFramework } from "../host/framework.ts";
import { openNamed } from "../host/refusal.ts";
import { type Framework, serve, type Start } from "../host/serve.ts";
import { hostTests } from "../native/host.ts";
import { ownFiles } from "../native/link.ts";
import { mochaPackage } from "./descriptor.ts";
import { readOptions, refuseOptions } from "./internals.ts";

async function open(start: Start): Promise<Framework> {
  const envBefore = { ...process.env };
  const { options, nodeFlags } = readOptions(start.suite.args);
  refuseOptions(options);
  return hostTests(start, {
    preload: new URL("test-process.js", import.meta.url),
    mainOf: () => fileURLToPath(new URL("main.cjs", import.meta.url)),
    // Given flags for Node, Mocha starts a process with those alone.
    execArgv: nodeFlags ?? start.suite.nodeArgs,
    env: nodeFlags ? process.env : envBefore,
    units: [{ id: "mocha", hasManyFiles: true }],
  });
}

serve({ open: (start) => openNamed(warmFramework(mochaPackage).title, () => open(start)), ownFiles });
