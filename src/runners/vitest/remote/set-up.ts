// Runs in a browser or in workerd, as the first set-up file of each test file.
import type { WorkerGlobalState } from "vitest";
import { type Heard, installRemoteProbes } from "../../../runtime/remote/probes.ts";

/** The name of the order in Vitest's provided context, and of the answer in a file's `meta`. */
export const KEY = "mutest";

/** Without isolation, it runs again in the same realm. */
let heard: Heard | undefined;

export function setUp({ inject, afterAll }: typeof import("vitest")): void {
  const state = (): WorkerGlobalState => Reflect.get(globalThis, "__vitest_worker__");
  const currentTest = (): string => (state().current?.type === "test" ? state().current!.id : "");
  heard ??= installRemoteProbes(inject(KEY as never), currentTest);
  afterAll(() => void Object.assign(state().current?.file.meta ?? {}, { [KEY]: heard }));
}
