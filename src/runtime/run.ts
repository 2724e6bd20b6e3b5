// What a runner tells, and asks, while it runs one unit. Paths are absolute.
import type { Context } from "node:vm";

export interface Run {
  /** Call once for each test, in the order of collection, whether or not it will run. */
  idOf(path: string, titles: string[]): string;
  /** False for a test that is not selected, and for every test once the run has `stopped`. */
  wants(id: string): boolean;
  /**
   * Whether the rest of the run can be skipped. Most runs end on the spot instead. But one that has dealt with the
   * outside must still run the hooks that tidy up there.
   */
  stopped(): boolean;
  /** Whether no mutant has had a say in this process so far. */
  isUnmutated(): boolean;
  /** Whether a failure of the test does not count. */
  ignores(id: string): boolean;
  /** Call around a test together with its `beforeEach` and `afterEach` hooks and its retries. */
  testStarted(id: string): void;
  testEnded(id: string, failure?: string): void;
  /** Nothing can save the test now. It saves the time of its hooks and of the framework's report. */
  testIsLost(id: string, failure: string): void;
  /** The framework's own timeout for a test or a hook. */
  allowWait(ms: number | undefined): void;
  /** Anything outside a test that would make the framework exit with an error. */
  fail(message: string): void;
  /** Something that may or may not do so. Unless a test fails too, the swap engine decides. */
  doubt(message: string): void;
  /** Call before a module's code is asked for. A mutant that needs its real text can be forked here. */
  beforeLoading(path: string): void;
  /** Call once the test files have loaded, before any hook. */
  beforeTests(): void;
  /** A module that the run evaluated, or a snapshot that it used, when that is not read through `fs` each time. */
  loaded(path: string): void;
  /** Project code was loaded in a way that hides what it loads in turn. */
  loadedUnseen(): void;
  /** A file that the run got as text from the framework. */
  readAsText(path: string): void;
  /** As in `Recording`. */
  rewritten(path: string): void;
  /** A file whose enums the compiler has copied into a module of the run. */
  inlined(path: string): void;
  /** A module that the framework would type-check as it loads it. */
  typeChecked(path: string): void;
  /** A plain run would fail on a type error in a module that it loads, and this one does not. */
  waivedTypeErrors(): void;
  /** For a framework that gives tests a realm of their own: call with its global object before anything runs. */
  useRealm(realm: typeof globalThis, context?: Context): void;
  /** For a process that its framework ends: keeps it alive until then, or until the result is called. */
  holdProcess(): () => void;
  /** Ends the run as such a framework does, a moment after the last test. Work that is due by then still gets to fail. */
  endSoon(lastStep?: () => Promise<unknown>): Promise<never>;
  /** The tests are over, and the run goes on until the process ends by itself. */
  linger(): void;
  /** The listener decides what the process's exit means. `error` is the one that nothing has caught. */
  onExit(listener: (code: number, error?: unknown) => void): void;
  /** The process exits with 0 in the middle of its tests. That passes a plain run, but spoils a baseline. */
  endedEarly(refusal: string): void;
}
