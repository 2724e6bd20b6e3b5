// What a worker and its test processes share, for the frameworks that run on Node's own module loader.

/** The frameworks and their loaders. */
export const ownFiles =
  /^node:internal\/(modules|test_runner)\/|\/node_modules\/(mocha|tsx|esbuild|ts-node|pirates|@babel\/register|@swc-node\/register)\//;

export interface SetUp {
  /** The framework's own arguments. */
  args: string[];
  /** With `--tests`: absolute paths. */
  only?: string[];
  /** What a plain run would find in `process.execArgv` and in NODE_OPTIONS. */
  execArgv: string[];
  nodeOptions?: string;
}
