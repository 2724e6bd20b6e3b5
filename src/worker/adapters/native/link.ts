// What a worker and its test process share. The worker only starts that process and passes calls on to it.
import type { StartRequest } from "../../protocol.ts";
import type { Preloads } from "./preloads.ts";

/** The frameworks, their loaders, and these runners. */
export const ownFiles =
  /^node:internal\/(modules|test_runner)\/|\/worker\/adapters\/(native|mocha|node-test)\/[\w-]+\.js$|\/node_modules\/(mocha|tsx|esbuild|ts-node|pirates|@babel\/register|@swc-node\/register)\//;

export interface TestProcessRequest extends StartRequest {
  preloads: Preloads;
  /** What a plain run would find in `process.execArgv` and in NODE_OPTIONS. */
  execArgv: string[];
  nodeOptions?: string;
}
