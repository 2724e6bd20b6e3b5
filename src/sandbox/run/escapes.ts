// What follows when a test or a mutant reaches out of its copy.
import { existsSync } from "node:fs";
import type { Options } from "../../model/options.ts";
import type { Refusal } from "../../runtime/guard/bounds.ts";
import { baselineError, ExitCode, MutestError } from "../../util/errors.ts";
import { isWithin } from "../../util/files.ts";
import type { Log } from "../../util/log.ts";
import { pathFrom } from "../../util/paths.ts";
import { realHome } from "../home.ts";
import type { Layout, Neighbour } from "../layout.ts";
import { neededToRead, neededToWrite, NeedsNeighbours } from "./neighbours.ts";

export interface Escapes {
  /** Aborted when the run cannot go on in these copies. */
  signal: AbortSignal;
  /** Takes a path of the user's that a process has read. */
  onRead(path: string): void;
  onRefusal(refusal: Refusal): void;
  /** A sentence on what a mutant was kept from doing. It is given once. */
  takeStops(checksum: string): string | undefined;
  forgetStops(): void;
  /** Adds to the error of tests that fail without any mutant what they were kept from doing. */
  explain(red: MutestError): MutestError;
}

interface Watching {
  layout: Layout;
  /** Those that the copies have been given so far. */
  given: Neighbour[];
  isSource(file: string): boolean;
  options: Pick<Options, "inPlace" | "exec">;
  log: Log;
}

const DOING = { change: "changing", connect: "connecting to", push: "pushing to", signal: "signalling" };
const MOST_NAMED = 3;
/** Git tries to touch an object that it has borrowed and would write again. When it may not, it writes its own. */
const BORROWED_OBJECT = /\/objects\/([0-9a-f]{2}\/[0-9a-f]{38,}|pack\/pack-\w+\.pack)$/;
const LED_OUT =
  "mutest runs the tests in a copy, and an absolute path or a link has led out of it. " +
  "Make that path relative, or use --in-place.";

function listed(refusals: Refusal[]): string {
  const all = [...new Set(refusals.map(({ action, target }) => `${DOING[action]} ${target}`))];
  return all.slice(0, MOST_NAMED).join(", ") + (all.length > MOST_NAMED ? ", and more" : "");
}

const adviceOn = (refusals: Refusal[]): string =>
  refusals.some(({ action }) => action === "change")
    ? " If the tests need to change a path outside their copy, name it with --allow-write."
    : "";

export function watchEscapes({ layout, given, isSource, options, log }: Watching): Escapes {
  const escaped = new AbortController();
  const ofTests: Refusal[] = [];
  const ofMutants = new Map<string, Refusal[]>();
  const [reads, home] = [new Set<string>(), realHome()];
  let hasTold = false;

  function startsAgainWith(needed: Neighbour | undefined): boolean {
    if (!needed || given.some(({ path, as }) => path === needed.path && as === needed.as)) return false;
    return (escaped.abort(new NeedsNeighbours([needed])), true);
  }

  function onRead(path: string): void {
    if (escaped.signal.aborted || reads.has(path)) return;
    reads.add(path);
    if (startsAgainWith(neededToRead(path, layout)) || !isSource(pathFrom(layout.root, path))) return;
    const what = `A test read ${path} from the project itself, where no mutant is written, so no score would be true.`;
    escaped.abort(new MutestError(`${what}\n${LED_OUT}`, ExitCode.incomplete));
  }

  function onRefusal(refusal: Refusal): void {
    const { mutant, action, target } = refusal;
    if (BORROWED_OBJECT.test(target)) return;
    const known = mutant ? (ofMutants.get(mutant) ?? []) : ofTests;
    if (mutant) ofMutants.set(mutant, known);
    if (escaped.signal.aborted || known.length > 100 || known.some((each) => each.target === target)) return;
    const needed = !mutant && action === "change" ? neededToWrite(target, layout, home) : undefined;
    if ((!options.inPlace || needed?.as === "home") && startsAgainWith(needed)) return;
    known.push(refusal);
    if (!mutant && known.length <= MOST_NAMED)
      log.warn(`mutest stopped the tests from ${listed([refusal])}.${adviceOn([refusal])}`);
  }

  return {
    signal: escaped.signal,
    onRead,
    onRefusal,
    takeStops(checksum) {
      const stops = (ofMutants.get(checksum) ?? [])
        // The tests have since been seen to do the same, and the mutant has been run again.
        .filter(({ allowedBy }) => allowedBy === undefined || !existsSync(allowedBy))
        .filter(({ target }) => !ofTests.some((each) => each.target === target));
      ofMutants.delete(checksum);
      if (stops.length === 0) return undefined;
      // With --exec, no baseline has shown what the tests need.
      if (!hasTold)
        log.info(`mutest stopped a mutant from ${listed(stops)}.${options.exec ? adviceOn(stops) : ""}`);
      hasTold = true;
      return `mutest stopped it from ${listed(stops)}.`;
    },
    forgetStops: () => ofMutants.clear(),
    explain(red) {
      const own = ofTests.find(({ action, target }) => action === "change" && isWithin(layout.root, target));
      if (own) {
        const what = `A test tried to change ${own.target} in the project itself, and was stopped.`;
        return new MutestError(`${what}\n${LED_OUT}`, ExitCode.incomplete);
      }
      if (ofTests.length === 0) return red;
      return baselineError(
        `${red.message}\n\nmutest stopped the tests from ${listed(ofTests)}.${adviceOn(ofTests)}`,
      );
    },
  };
}
