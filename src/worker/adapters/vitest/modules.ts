import type { WorkerGlobalState } from "vitest";

export interface ModuleListener {
  /** A module that Vitest evaluates itself, on every run. `id` may end in a query. */
  inlined(id: string): void;
  /** Called around each import that is left to Node. */
  external(id: string, load: () => Promise<unknown>): Promise<unknown>;
}

/** A major version's way of holding modules. Each is made by a file of its own, which throws when a piece is missing. */
export interface Modules {
  /** Makes Vitest run this test file next, with every module still to be evaluated and the changed ones fetched again. */
  next(path: string, changed: string[]): void;
  /** The ids of those that Vitest has evaluated so far. */
  evaluated(): string[];
  listen(listener: ModuleListener): void;
  /** For a version whose own loop over test files cannot be extended. Never resolves. */
  loop?(): Promise<never>;
}

export type ModulesOf = (state: WorkerGlobalState, runner: object) => Modules;

export function missing(piece: string): Error {
  return new Error(`its test process has no \`${piece}\``);
}
