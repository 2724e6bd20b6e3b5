// For the versions of Vitest whose own loop over test files cannot be extended.

export type StartTests = (files: string[], runner: object) => Promise<unknown>;

/** The modules that Vitest keeps from one test file to the next. */
export const ofVitest = /\/vitest\/dist\/|\/vite-node\/dist\/|vitest-virtual-\w+\/dist|@vitest\/dist/;

export function ownLoop(
  startTests: StartTests,
  runner: object,
): { next(path: string): void; loop(): Promise<never> } {
  // Vitest reads this list only after the runner has had its next job.
  const files = [""];
  return {
    next: (path) => void (files[0] = path),
    async loop() {
      for (;;) await startTests(files, runner);
    },
  };
}
