// The parts of Jest's published types that the runner reads. Jest itself belongs to the user's project.

export interface GlobalConfig {
  forceExit: boolean;
  reporters?: [name: string, options: object][];
  rootDir: string;
  testResultsProcessor?: string;
  globalSetup?: string;
  globalTeardown?: string;
  testFailureExitCode: number;
}

export interface ProjectConfig {
  displayName?: { name: string };
  resolver?: string;
  rootDir: string;
  runner: string;
  testRunner: string;
  runtime?: string;
  detectLeaks: boolean;
  globalSetup?: string;
  globalTeardown?: string;
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  snapshotSerializers: string[];
  testEnvironment: string;
  transform: [pattern: string, path: string, options?: object][];
  globals?: Record<string, unknown>;
}

export interface Configs {
  globalConfig: GlobalConfig;
  configs: ProjectConfig[];
}

export interface TestFile {
  path: string;
  context: {
    config: ProjectConfig;
    moduleMap: { toJSON(): object };
    resolver: { resolveModule(from: string, name: string, options: { conditions: string[] }): string };
  };
}

export interface FileResult {
  testResults: unknown[];
  numFailingTests: number;
  testExecError?: { stack?: string };
  snapshot: { unchecked: number; unmatched: number };
}

export interface CircusTest {
  type: "test";
  name: string;
  mode?: string;
  status: string | null;
  timeout?: number;
  errors: unknown[];
}

export interface CircusBlock {
  type: "describeBlock";
  name: string;
  children: (CircusBlock | CircusTest)[];
}

export interface CircusState {
  rootDescribeBlock: CircusBlock;
  testTimeout: number;
  unhandledErrors: unknown[];
  /** Since Jest 30. */
  describeRetryOptions?: WeakMap<CircusBlock, unknown>;
}

export interface CircusEvent {
  name: string;
  test?: CircusTest;
  hook?: { timeout?: number };
  error?: unknown;
}

export type CircusHandler = (event: CircusEvent, state: CircusState) => unknown;

export interface Environment {
  global: typeof globalThis;
  getVmContext(): object | null;
  handleTestEvent?: CircusHandler;
}
