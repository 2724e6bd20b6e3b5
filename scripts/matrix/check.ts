import { delimiter, dirname } from "node:path";

/** One cell of the matrix. */
export interface Check {
  name: string;
  /** The major version of Node to run it on. */
  node: number;
  /** Takes the path of that Node. Says what is wrong, if anything. */
  run(node: string): Promise<string | undefined>;
}

/** The environment in which `node` means this binary. */
export function envWith(node: string): NodeJS.ProcessEnv {
  return { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
}
