#!/usr/bin/env node
import module from "node:module";

// Node 22 and later. It helps only the modules that load after it, so the rest is imported below.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();
const { main } = await import("./main.ts");
await main(process.argv.slice(2));
