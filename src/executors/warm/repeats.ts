import type { Clock } from "./clock.ts";

/** How often to repeat a run. Quick runs are repeated more often, since that shows rarer failures at little cost. */
export interface RepeatBudget {
  least: number;
  most: number;
  /** No run past `least` starts after this long. */
  withinMs: number;
}

/** Yields once for each run that the budget allows. */
export function* repeats(clock: Clock, { least, most, withinMs }: RepeatBudget): Generator<void> {
  const until = clock.now() + withinMs;
  for (let runs = 0; runs < least || (runs < most && clock.now() < until); runs++) yield;
}
