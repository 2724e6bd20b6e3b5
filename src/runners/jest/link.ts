// What the process that holds Jest's config and transformers shares with its test processes.
import type { GlobalConfig, ProjectConfig } from "./types.ts";

export const ownFiles =
  /\/node_modules\/(@jest|jest|jest-(circus|cli|config|haste-map|message-util|resolve|runner|runtime|snapshot|util|worker)|ts-jest|babel-jest|source-map-support)\//;

export interface Shared {
  /** The folder of the package `jest`. */
  dir: string;
  globalConfig: GlobalConfig;
  /** One without tests has no map. */
  projects: { config: ProjectConfig; moduleMap?: object }[];
  /** Whether a plain run has the tests in Jest's main process, whose exit code they can then change. */
  inBand: boolean;
}

export interface SetUp {
  path: string;
  project: number;
  /** The path of the environment that is worth loading before the fork. */
  environment: string;
  expected: Loaded;
}

/** The files of packages that a run has loaded. It tells them once its test file has loaded, and the answer is null. */
export interface Loaded {
  /** Jest's and the environment's, which Node itself loads. A worker of Jest's keeps them from file to file. */
  modules: string[];
  /** Those of the tests' realm, each with the text that Jest puts before it. */
  scripts: Record<string, string>;
}

/** Asks for a module's code. The answer is `Compiled`, or has an `error`. */
export interface Question {
  project: number;
  path: string;
  text: string;
  options: object;
  isAsync: boolean;
}

/** Asks whether a module's transformer can work without waiting. The answer is a boolean. */
export interface SyncQuestion {
  project: number;
  canTransformSync: string;
}

export interface Compiled {
  code: string;
  sourceMapPath: string | null;
  /** The project files that ts-jest has compiled it with, and those of them whose enums it may have copied. */
  imports?: string[];
  inlined?: string[];
  /** Whether a plain run fails on its type errors. */
  isChecked?: boolean;
  /** Whether a transformer of the project's own has made it. That may go by anything in the text. */
  isReadAsText?: boolean;
  /** As in `Recording`. */
  isRewritten?: boolean;
}
