import type { watchScratch } from "../cache/watch.ts";
import type { Round } from "../executors/rounds.ts";
import type { Options } from "../model/options.ts";
import type { Project } from "../model/project.ts";
import type { Source } from "../model/source.ts";
import type { collectMutants } from "../mutants/collect/collect.ts";
import type { openTypeFilter } from "../mutants/types/filter.ts";
import type { Contents } from "../sandbox/run/scratch.ts";
import type { Scratch } from "../sandbox/sandbox.ts";
import type { Log } from "../util/log.ts";

/** A session's stand-ins for the slow steps of a run. Each gives what the step would, from what earlier rounds left. */
export interface Kept {
  collectMutants: typeof collectMutants;
  openScratch(
    project: Project,
    options: Options,
    log: Log,
    contents: Required<Contents> & { sources: ReadonlyMap<string, Source> },
  ): Promise<Scratch>;
  watchScratch: typeof watchScratch;
  openTypeFilter: typeof openTypeFilter;
  /** As in `Testing`. */
  warmsUp: boolean;
  /** The warnings that state is not kept, which would come again in each round. */
  saidOfState: Set<string>;
  round: Round;
}
