/** Does `work`, which may be aborted and called again before it settles. */
export type NewestFirst = <T>(work: (signal: AbortSignal) => Promise<T>) => Promise<T>;

interface Job {
  /** Resolves to false when it has been put off. */
  attempt(signal: AbortSignal): Promise<boolean>;
}

/**
 * Runs one job at a time. An editor does not say when its user has given up on a long job, so a newer one goes first,
 * and the older one starts again afterwards.
 */
export function newestFirst(stop: AbortSignal): NewestFirst {
  const jobs: Job[] = [];
  let running: AbortController | undefined;

  async function drain(): Promise<void> {
    for (let job = jobs.at(-1); job; job = jobs.at(-1)) {
      running = new AbortController();
      if (await job.attempt(AbortSignal.any([stop, running.signal]))) jobs.splice(jobs.indexOf(job), 1);
    }
    running = undefined;
  }

  return (work) =>
    new Promise((resolve, reject) => {
      async function attempt(signal: AbortSignal): Promise<boolean> {
        try {
          signal.throwIfAborted();
          resolve(await work(signal));
        } catch (error) {
          if (signal.aborted && !stop.aborted) return false;
          reject(error);
        }
        return true;
      }
      jobs.push({ attempt });
      if (running) running.abort(new Error("A newer request goes first."));
      else void drain();
    });
}
