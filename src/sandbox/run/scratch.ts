import { join } from "node:path";
import type { Options } from "../../model/options.ts";
import type { Project } from "../../model/project.ts";
import { copiedPackages } from "../../project/copied-packages.ts";
import { once } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { messageOf } from "../../util/errors.ts";
import { isWithin } from "../../util/files.ts";
import type { Log } from "../../util/log.ts";
import { foldersUp } from "../../util/paths.ts";
import { isScratchDir } from "../../util/scratch-name.ts";
import { bulkFolders } from "../bulk.ts";
import { confine, type Confinement } from "../confine/confine.ts";
import { listeningPorts } from "../confine/listeners.ts";
import { returnLoans } from "../confine/loans.ts";
import { type Copy, makeCopy, shareChanges } from "../copy.ts";
import { settingsAgainstPushes } from "../git-push.ts";
import { homeLayout } from "../home.ts";
import { claimInPlace, type InPlace } from "../in-place/claim.ts";
import { copyIn, copyLayout, type Layout, type Neighbour } from "../layout.ts";
import { spawnChild } from "../process/child.ts";
import { startOf } from "../process/process-table.ts";
import { supervise } from "../process/supervisor.ts";
import { refreshSnapshot, watchBulk } from "../refresh.ts";
import type { Sandbox, Scratch } from "../sandbox.ts";
import {
  beat,
  endProcessesOf,
  logsIn,
  makeScratchDir,
  makeShortTwin,
  noteGuardian,
  removeScratchDir,
  removeStaleBeside,
  runIdOf,
} from "../scratch-dir.ts";
import { takeSnapshot } from "../snapshot.ts";
import { folderThatStays } from "../tracked-folder.ts";
import { allowedPaths, makeBounds } from "./bounds.ts";
import { watchEscapes } from "./escapes.ts";
import { startGuardian } from "./guardian.ts";
import { homeFoldersDeniedIn, NeedsNeighbours, neighboursNamedIn } from "./neighbours.ts";
import { opensIn } from "./opens.ts";
import { openRunning, type Running } from "./running.ts";
import { makeScratchNear } from "./site.ts";
import { openSurroundings } from "./surroundings.ts";

const SLOW_COPY_MS = 10_000;
const SLOW_COPY = "Still copying the project.";
const TRACE_POLL_MS = 200;
const QUICKLY_REMOVED = 10_000;

export interface Contents {
  /** The files that will be mutated, from the root. No test may read the user's own. */
  sources?: Pick<ReadonlyMap<string, unknown>, "has" | "keys">;
  /** The files that git does not ignore, from the root. Without them, all count as such. */
  listed?: string[];
  /** What the tests are known to use outside the root. */
  neighbours?: Neighbour[];
}

export async function openScratch(
  project: Project,
  options: Options,
  log: Log,
  { sources = new Map(), listed, neighbours = [] }: Contents = {},
): Promise<Scratch> {
  const { root } = project;
  const keep = options.doNotRemoveTmpFolder;
  const dir = options.inPlace ? makeScratchDir(keep) : makeScratchNear(root, keep, log);
  const guardian = startGuardian(dir, options.inPlace ? root : undefined);
  let inPlace: InPlace | undefined;
  try {
    noteGuardian(dir, guardian.pid);
    if (options.inPlace) inPlace = claimInPlace(root, dir, guardian.pid, log);
  } catch (error) {
    removeScratchDir(dir);
    guardian.dismiss();
    throw error;
  }
  removeStaleBeside(dir, log);
  log.debug(`Temporary folder: ${dir}`);

  const short = makeShortTwin(dir);
  const supervisor = supervise(runIdOf(dir), guardian.watch);
  const [closing, broken] = [new AbortController(), new AbortController()];
  const sandboxes = new Map<number, Promise<Sandbox>>();
  const copies: Copy[] = [];
  const confinements: Promise<Confinement>[] = [];
  /** By the sandbox's root. */
  const running = new Map<string, Running>();
  const poll = (): void => running.forEach((each) => each.poll());
  const poller = setInterval(() => (poll(), orElse(() => beat(dir), undefined)), TRACE_POLL_MS).unref();

  const bulk = listed ? bulkFolders(root, [...listed, ...sources.keys()]) : [];
  const relinked = copiedPackages(project).filter(({ source }) =>
    [...sources.keys()].some((file) => isWithin(source, join(root, file))),
  );
  const layoutNow = (): Layout =>
    copyLayout(root, { neighbours, bulk, sources, relinked, parent: join(dir, "0") });
  const layout = layoutNow();
  const isSource = (file: string): boolean => sources.has(file);
  const escapes = watchEscapes({ layout, given: neighbours, isSource, options, log });
  const escaped = AbortSignal.any([escapes.signal, broken.signal]);
  const inHome = neighbours.flatMap(({ path, as }) => (as === "home" ? path : []));
  const surroundings = once(() =>
    openSurroundings(
      dir,
      root,
      () => homeLayout(root, allowedPaths(options), inHome),
      (own, path) => [...running].some(([other, each]) => other !== own && each.needs(path)),
    ),
  );
  const olderPorts = once(listeningPorts);
  const changedBulk = watchBulk(layout);
  const snapshot = once(() =>
    takeSnapshot(layout.top, layout.entries, join(dir, "original"), closing.signal),
  );
  let closed: Promise<void> | undefined;
  let hasShared = false;

  async function make(index: number): Promise<Sandbox> {
    if (inPlace && index > 0) throw new Error("An in-place run has only one sandbox.");
    closing.signal.throwIfAborted();
    const { bounds, folders } = makeBounds({ scratch: dir, short, index }, layout, options);
    const { parent, tmp, ownTmp, kit } = folders;
    const confining = confine(bounds, kit, (error) => broken.abort(error));
    confinements.push(confining);
    const copy = inPlace ? { dir: root, root } : copyIn(parent, layout);
    const { parts, standIns, env } = surroundings().make(bounds.homes, copy.root);
    const others = [...parts, folderThatStays(ownTmp)];

    async function filesOf(): Promise<Copy["files"]> {
      if (inPlace) return inPlace.open({ tmp, others }, closing.signal);
      const site = { parent, spare: join(dir, `d${index}`), tmp, others, confining, prunes: index === 0 };
      const made = await makeCopy(layout, await snapshot(), site, closing.signal);
      copies.push(made);
      return made.files;
    }

    const notice = index === 0 ? setTimeout(() => log.info(SLOW_COPY), SLOW_COPY_MS) : undefined;
    const files = await filesOf().finally(() => clearTimeout(notice));
    const confinement = await confining;
    if (confinement.gap !== undefined && index === 0) log.warn(confinement.gap);
    const git = inPlace ? settingsAgainstPushes(root) : [];
    const watched = inPlace ? [root] : [copy.dir, layout.top, ...layout.linked];
    const workerId = (index % options.concurrency) + 1;
    const ports = confinement.hasBroker ? [] : olderPorts();
    const processes = openRunning({
      where: { projectRoot: root, root: copy.root, tmp, scratch: dir, standIns, env, git, workerId },
      guard: { bounds, scratch: dir, copy: copy.dir, watched, standIns, olderPorts: ports },
      kit,
      confinement,
      supervisor,
      escapes,
      closing: closing.signal,
    });
    running.set(copy.root, processes);
    const folderPaths = (): string[] =>
      [...layout.entries].flatMap(({ kind, path }) => (kind === "folder" ? join(copy.dir, path) : []));
    const watchOpens = opensIn(copy.root, inPlace ? () => [] : folderPaths, closing.signal);
    return { ...files, ...processes, ownTmp, workerId, watchOpens };
  }

  async function close(): Promise<void> {
    closing.abort(new Error("The run has ended."));
    clearInterval(poller);
    await supervisor.killAll();
    await Promise.allSettled(sandboxes.values());
    endProcessesOf(dir, startOf(process.pid));
    await Promise.all(confinements.map(async (confining) => (await confining).close()));
    returnLoans(logsIn(dir));
    inPlace?.close();
    try {
      // A project that is itself such a copy never comes again.
      if (!keep && !foldersUp(root).some(isScratchDir))
        for (const copy of copies) await copy.dependencies.store();
      // Removing tens of thousands of links takes a second or more, which the user need not wait for.
      if (!keep && copies.some(({ dependencies }) => dependencies.bulkEntries > QUICKLY_REMOVED))
        return guardian.handOver();
      removeScratchDir(dir);
    } catch (error) {
      log.warn(`Could not remove ${dir} (${messageOf(error)}). The next run will try again.`);
    }
    guardian.dismiss();
    if (keep) log.info(`The temporary folder is kept: ${dir}`);
  }

  const throwIfEscaped = (): void => (poll(), escaped.throwIfAborted());

  return {
    dir,
    bulk,
    escaped,
    sandbox(index) {
      const sandbox = sandboxes.get(index) ?? make(index);
      sandboxes.set(index, sandbox);
      return sandbox;
    },
    startIn(folder, spec) {
      closing.signal.throwIfAborted();
      return supervisor.start(spawnChild, { ...folder, projectRoot: folder.root, scratch: dir }, spec);
    },
    throwIfEscaped,
    takeStops: (checksum) => (poll(), escapes.takeStops(checksum)),

    causeOf(red) {
      throwIfEscaped();
      const missing = [
        ...copies.flatMap(({ files }) => neighboursNamedIn(red.message, layout, files.root)),
        ...homeFoldersDeniedIn(red.message, surroundings().standIns).filter(
          ({ path }) => !inHome.includes(path),
        ),
      ];
      const distinct = [...new Map(missing.map((each) => [each.path, each])).values()];
      return distinct.length > 0 ? new NeedsNeighbours(distinct) : escapes.explain(red);
    },
    async shareChanges(sandbox, until) {
      await Promise.all(sandboxes.values());
      const from = copies.find(({ files }) => files.root === sandbox.root);
      if (!from) throw new Error("Only the changes of a copy can be shared.");
      hasShared = true;
      surroundings().shareChanges(sandbox.root, until);
      return shareChanges(from, copies, await snapshot(), until);
    },
    async refresh() {
      const isInBulk = (file: string): boolean => bulk.some((folder) => file.startsWith(`${folder}/`));
      if (hasShared || inPlace || [...sources.keys()].some(isInBulk)) return undefined;
      if (sandboxes.size === 0) return [];
      await Promise.all(sandboxes.values());
      escapes.forgetStops();
      const changes = refreshSnapshot(await snapshot(), layout, layoutNow());
      if (!changes) return undefined;
      const inBulk = changedBulk();
      surroundings().refresh();
      for (const { files, dependencies } of copies) {
        files.takeAgain(changes.keys());
        if (inBulk.length > 0) dependencies.refresh();
      }
      return [...changes.values(), ...inBulk];
    },
    close: () => (closed ??= close()),
  };
}
