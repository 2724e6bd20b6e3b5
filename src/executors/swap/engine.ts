import type { Suite } from "../../model/suite.ts";
import { pathsInto } from "../../sandbox/process/environment.ts";
import { duration, plural } from "../../util/text.ts";
import type { Engine, EngineContext } from "../engine.ts";
import { openPool } from "../pool.ts";
import { announceServices } from "../services.ts";
import { type Conditions, swapBaseline } from "./baseline.ts";
import { testOnSwap } from "./shortcuts.ts";

/** Starts the project's test command anew for each mutant. It works with any project. */
export function swapEngine(outer: EngineContext, suite: Suite): Engine {
  const pool = openPool(outer);
  const { context } = pool;
  let measured: Promise<Conditions> | undefined;
  const conditions = (): Promise<Conditions> => (measured ??= swapBaseline(pool, suite));

  return {
    async baseline() {
      warnOfLimits(context, suite);
      const { flakyTests, services, workers } = await conditions();
      if (services.length > 0)
        announceServices(
          context,
          services,
          workers > 1 ? "Each worker has its own part of it." : "They take turns there.",
        );
      return { reaching: () => undefined, sharedInputs: [], flakyTests: () => flakyTests, skippedTests: [] };
    },
    async test(next, report) {
      const baseline = await conditions();
      let isFirst = true;
      await testOnSwap(pool, suite, baseline, {
        async next() {
          const mutant = await next();
          if (mutant && isFirst) tellCost(context, baseline);
          isFirst &&= !mutant;
          return mutant;
        },
        report,
      });
    },
    close: pool.close,
  };
}

function warnOfLimits({ project, options, log }: EngineContext, suite: Suite): void {
  if (options.skipFailingTests)
    log.warn("The swap engine runs the test command as a whole, and cannot skip failing tests.");
  if (!options.inPlace && suite.command.search(pathsInto(project.root)) >= 0) {
    log.warn(
      `The test command names ${project.root}, but mutants are written to a copy of it. Use relative paths, or --in-place.`,
    );
  }
}

function tellCost(
  { log, mutants, toTest = mutants.length }: EngineContext,
  { durationMs, workers }: Conditions,
): void {
  const total = duration((Math.ceil(toTest / workers) * durationMs) / 1000);
  log.info(
    `One run of the command takes ${duration(durationMs / 1000)}, so ${plural(toTest, "mutant")} may take ${total}.`,
  );
}
