import { join } from "node:path";
import type { Options } from "../../model/options.ts";
import type { Project } from "../../model/project.ts";
import { startOf } from "../../process/process-table.ts";
import { supervise } from "../../process/supervisor.ts";
import { messageOf } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { type Copy, makeCopy, shareChanges } from "../copy.ts";
import { claimInPlace, type InPlace } from "../in-place/claim.ts";
import { copyLayout } from "../layout.ts";
import { refreshSnapshot } from "../refresh.ts";
import type { Sandbox, Scratch } from "../sandbox.ts";
import {
  endProcessesOf,
  isScratchDir,
  makeScratchDir,
  removeScratchDir,
  removeStaleBeside,
  runIdOf,
} from "../scratch-dir.ts";
import { type Snapshot, takeSnapshot } from "../snapshot.ts";
import { type Escape, openTrace, type Trace } from "../trace.ts";
import { errorFor, NeedsNeighbours, neighboursNamedIn } from "./escapes.ts";
import { startGuardian } from "./guardian.ts";
import { makeScratchNear } from "./site.ts";

const SLOW_COPY_MS = 10_000;
const SLOW_COPY =
  "Still copying the project. Git-ignored files are copied too, so moving large ones away makes this faster.";
const TRACE_POLL_MS = 200;

interface Contents {
  /** The files that will be mutated, from the root. No test may read the user's own. */
  sources?: { has(file: string): boolean };
  /** Paths outside the root that the tests are known to use. */
  neighbours?: string[];
}

export async function openScratch(
  project: Project,
  options: Options,
  log: Log,
  { sources, neighbours = [] }: Contents = {},
): Promise<Scratch> {
  const keep = options.doNotRemoveTmpFolder;
  const dir = options.inPlace ? makeScratchDir(keep) : makeScratchNear(project.root, keep, log);
  const guardian = startGuardian(dir, options.inPlace ? project.root : undefined);
  let inPlace: InPlace | undefined;
  try {
    if (options.inPlace) inPlace = claimInPlace(project.root, dir, guardian.pid, log);
  } catch (error) {
    removeScratchDir(dir);
    guardian.dismiss();
    throw error;
  }
  removeStaleBeside(dir, log);
  log.debug(`Temporary folder: ${dir}`);

  const supervisor = supervise(runIdOf(dir), guardian.watch);
  const [closing, escaped] = [new AbortController(), new AbortController()];
  const sandboxes = new Map<number, Promise<Sandbox>>();
  const copies: Copy[] = [];
  const traces: Trace[] = [];
  const poll = (): void => traces.forEach((trace) => trace.poll());
  const poller = setInterval(poll, TRACE_POLL_MS).unref();
  const layout = copyLayout(project.root, neighbours, isScratchDir);
  let taken: Promise<Snapshot> | undefined;
  const snapshot = (): Promise<Snapshot> =>
    (taken ??= takeSnapshot(layout.top, layout.entries, join(dir, "original"), closing.signal));
  let closed: Promise<void> | undefined;
  let hasShared = false;

  function onEscape(escape: Escape): void {
    const error = errorFor(escape, layout, (file) => sources?.has(file) ?? false);
    if (error) escaped.abort(error);
  }

  async function filesOf(index: number): Promise<Pick<Copy, "dir" | "files">> {
    if (inPlace && index > 0) throw new Error("An in-place run has only one sandbox.");
    if (inPlace) return { dir: project.root, files: await inPlace.open(closing.signal) };
    const copy = await makeCopy(layout, await snapshot(), { scratch: dir, index }, closing.signal);
    copies.push(copy);
    return copy;
  }

  async function make(index: number): Promise<Sandbox> {
    const notice = index === 0 ? setTimeout(() => log.info(SLOW_COPY), SLOW_COPY_MS) : undefined;
    const { dir: copy, files } = await filesOf(index).finally(() => clearTimeout(notice));
    const { root, tmp } = files;
    const outside = inPlace
      ? { watched: [copy], originals: [], neighbours: [] }
      : {
          watched: [copy, layout.top, ...layout.linked],
          originals: layout.copied,
          neighbours: layout.neighbours,
        };
    const trace = openTrace({ dir: join(dir, `g${index}`), root, scratch: dir, copy, ...outside }, onEscape);
    traces.push(trace);
    const where = { projectRoot: project.root, root, tmp, scratch: dir };
    return {
      ...files,
      processes: trace.processes,
      start(spec) {
        closing.signal.throwIfAborted();
        const guard = trace.begin();
        return supervisor.start(spec.unguarded ? where : { ...where, guard }, spec);
      },
    };
  }

  async function close(): Promise<void> {
    closing.abort(new Error("The run has ended."));
    clearInterval(poller);
    await supervisor.killAll();
    await Promise.allSettled(sandboxes.values());
    endProcessesOf(dir, startOf(process.pid));
    inPlace?.close();
    try {
      if (!keep) for (const copy of copies) await copy.dependencies.store();
      removeScratchDir(dir);
    } catch (error) {
      log.warn(`Could not remove ${dir} (${messageOf(error)}). The next run will try again.`);
    }
    guardian.dismiss();
    if (keep) log.info(`The temporary folder is kept: ${dir}`);
  }

  return {
    dir,
    escaped: escaped.signal,
    sandbox(index) {
      const sandbox = sandboxes.get(index) ?? make(index);
      sandboxes.set(index, sandbox);
      return sandbox;
    },
    startIn({ root, tmp }, spec) {
      closing.signal.throwIfAborted();
      return supervisor.start({ projectRoot: root, root, tmp, scratch: dir }, spec);
    },
    throwIfEscaped: () => (poll(), escaped.signal.throwIfAborted()),
    throwIfNeighboursMissing(output) {
      const missing = copies.flatMap(({ files }) => neighboursNamedIn(output, layout, files.root));
      if (missing.length > 0) throw new NeedsNeighbours([...new Set(missing)]);
    },
    async shareChanges({ root }, until) {
      await Promise.all(sandboxes.values());
      const from = copies.find(({ files }) => files.root === root);
      if (!from) throw new Error("Only the changes of a copy can be shared.");
      hasShared = true;
      return shareChanges(from, copies, await snapshot(), until);
    },
    async refresh() {
      if (hasShared || inPlace) return undefined;
      if (!taken) return [];
      await Promise.all(sandboxes.values());
      const changes = refreshSnapshot(
        await taken,
        layout,
        copyLayout(project.root, neighbours, isScratchDir),
      );
      if (!changes) return undefined;
      for (const { files } of copies) files.takeAgain(changes.keys());
      return [...changes.values()];
    },
    close: () => (closed ??= close()),
  };
}
