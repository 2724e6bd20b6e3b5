/** Texts by their paths. */
export type Files = Record<string, string>;

/** What the self-test makes its tiny project from. */
export interface SampleRecipe {
  /** It has its own, so that none is looked for in the folders above. */
  config: Files;
  /** The arguments for Node that make a plain run. */
  plainRun: string[];
  testFile: string;
  /** Gives the test file `it`, `assert`, and `values`: what the modules export. */
  head: string;
  /** Each with the code that comes before the value it exports. */
  modules: Files;
}

/** What the warm engine knows of one runner, outside its worker. */
export interface Descriptor {
  /** Below `src`: the script that passes an `Adapter` to `serve`. */
  worker: string;
  /** False for a worker that passes Node's flags on to its test processes, and must not have them itself. */
  takesNodeArgs: boolean;
  sample: SampleRecipe;
}
