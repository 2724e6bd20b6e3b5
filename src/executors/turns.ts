/** Keeps the runs that use a service apart from the work that puts it back. */
export interface Turns {
  together<T>(work: () => Promise<T>): Promise<T>;
  /** Waits for all that was asked for earlier, and holds back all that is asked for later. */
  alone<T>(work: () => Promise<T>): Promise<T>;
}

export function createTurns(): Turns {
  let lastAlone: Promise<unknown> = Promise.resolve();
  const since = new Set<Promise<unknown>>();
  return {
    together(work) {
      const done = lastAlone.then(work);
      const settled: Promise<unknown> = Promise.allSettled([done]).then(() => since.delete(settled));
      since.add(settled);
      return done;
    },
    alone(work) {
      const done = Promise.all([lastAlone, ...since]).then(work);
      lastAlone = Promise.allSettled([done]);
      return done;
    },
  };
}
