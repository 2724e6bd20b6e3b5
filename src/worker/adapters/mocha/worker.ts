// The worker script for Mocha, which runs all files in one process with shared hooks and modules: one unit.
import type { StartRequest } from "../../protocol.ts";
import { type Framework, serve } from "../../serve.ts";
import { warmFramework } from "../framework.ts";
import { hostTests } from "../native/host.ts";
import { ownFiles } from "../native/link.ts";
import { openNamed } from "../refusal.ts";
import { readOptions } from "./internals.ts";

async function open(start: StartRequest): Promise<Framework> {
  const envBefore = { ...process.env };
  const { nodeFlags } = readOptions(start.suite.args);
  return hostTests(start, {
    script: new URL("test-process.js", import.meta.url),
    // Given flags for Node, Mocha starts a process with those alone.
    execArgv: nodeFlags ?? start.suite.nodeArgs,
    env: nodeFlags ? process.env : envBefore,
    units: [{ id: "mocha" }],
  });
}

serve({ open: (start) => openNamed(warmFramework("mocha").title, () => open(start)), ownFiles });
