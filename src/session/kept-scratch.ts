// One scratch folder for all the rounds of a session, with the workers that are parked in it.

import { join } from "node:path";
import { inputDigester } from "../cache/inputs.ts";
import { type Watch, watchScratch } from "../cache/watch.ts";
import type { Edit, Round } from "../executors/rounds.ts";
import { decodeText, readText, type Source } from "../model/source.ts";
import { changedSpans } from "../mutants/targets/changed-spans.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import { isSetting } from "../project/settings.ts";
import type { Kept } from "../run/kept.ts";
import type { Neighbour } from "../sandbox/layout.ts";
import type { Change } from "../sandbox/refresh.ts";
import { NeedsNeighbours } from "../sandbox/run/neighbours.ts";
import { openScratch } from "../sandbox/run/scratch.ts";
import type { Scratch } from "../sandbox/sandbox.ts";
import { orElse } from "../util/disk.ts";
import { createParking } from "./parking.ts";
import { isEditorsOwn } from "./scan.ts";

/** The project is no longer what the round took it for, so the round starts again. */
export class Outdated extends Error {}

export interface KeptScratch
  extends Pick<Kept, "openScratch" | "watchScratch">, Pick<Round, "parking" | "edits"> {
  /** Whether a test or its runner has been seen to read the file. */
  hasRead(file: string): boolean;
  /** Those of the latest round. */
  sources(): ReadonlyMap<string, Source>;
  /** The new lines of all those edits. */
  written(): string;
  /** The next round gets a new folder. */
  close(): Promise<void>;
}

interface Held {
  root: string;
  watch: Watch;
  /** Of what the processes have read outside the project's files, such as git's state: its digest at that time. */
  outside: Map<string, string>;
}

/** Longer files are not compared to find the tests that were edited. */
const MAX_EDIT_BYTES = 1024 * 1024;

const isOfGit = (file: string): boolean => /(^|\/)\.git(\/|$)/.test(file);

/** Whether any worker may hold on to what was true before the change: a config, a list of files, a resolved path. */
export function needsNewWorkers(
  { file, kind }: Change,
  readAtStartup: ReadonlySet<string>,
  usedByTests: ReadonlySet<string>,
): boolean {
  // A tsconfig may extend a file of any name, and native code may be what reads it.
  const mayBeConfig = isSetting(file) || (file.endsWith(".json") && !usedByTests.has(file));
  return kind === "moved" || mayBeConfig || readAtStartup.has(file);
}

function outsideDigester(root: string): (input: string) => string {
  const digestOf = inputDigester(root);
  return (input) => digestOf(input, { digest: "", digestOf: () => "" });
}

/** `outputs` are the absolute paths of the files that mutest writes. */
export function keepScratch(outputs: ReadonlySet<string>): KeptScratch {
  const parking = createParking();
  const edits = new Map<string, Edit>();
  const read = new Set<string>();
  let held: Held | undefined;
  let sources: ReadonlyMap<string, Source> = new Map();
  let neighbours: Neighbour[] = [];
  let refreshing: Promise<unknown> = Promise.resolve();

  const textOf = (root: string, file: string): string | undefined =>
    orElse(() => readText(join(root, file)), undefined);

  async function takeIn({ root, watch, outside }: Held, changes: Change[]): Promise<void> {
    const digestOf = outsideDigester(root);
    const inputs = watch.inputs();
    if (
      changes.some((change) => needsNewWorkers(change, inputs, parking.usedByTests)) ||
      [...outside].some(([input, before]) => digestOf(input) !== before)
    ) {
      outside.clear();
      await parking.endAll();
    }
    parking.noteSaved(changes.map(({ file }) => file));
    for (const { file, before = Buffer.alloc(0) } of changes) {
      const after = before.length <= MAX_EDIT_BYTES && isSourceName(file) ? textOf(root, file) : undefined;
      if (after !== undefined)
        edits.set(file, { before: edits.get(file)?.before ?? decodeText(before).text, after });
    }
  }

  /** False when only a new folder will do. */
  function refresh(own: Held): Promise<boolean> {
    const isTheUsers = ({ file }: Change): boolean =>
      !isOfGit(file) && !isEditorsOwn(file) && !outputs.has(join(own.root, file));
    // A round that was cancelled may have left one under way.
    const done = refreshing.then(async () => {
      const changes = await own.watch.scratch.refresh();
      if (changes) await takeIn(own, changes.filter(isTheUsers));
      return changes !== undefined;
    });
    refreshing = done.catch(() => {});
    return done;
  }

  /** The cache has read the tree since the round began, and takes the copies to be no older than that. */
  async function beforeFirstUse(own: Held): Promise<void> {
    if (!(await refresh(own))) throw new Outdated();
    await own.watch.scratch.sandbox(0);
    if ([...sources.values()].some(({ file, text }) => textOf(own.root, file) !== text)) throw new Outdated();
  }

  async function endRound({ root, watch, outside }: Held): Promise<void> {
    const digestOf = outsideDigester(root);
    for (const input of watch.inputs()) if (!outside.has(input)) outside.set(input, digestOf(input));
    for (const file of watch.read) read.add(file);
    // What a command before the tests wrote is a part of the copies, and may be out of date after the next save.
    if (watch.preparation.hasRun || watch.scratch.escaped.aborted) await close();
  }

  function forOneRound(own: Held): Scratch {
    const { scratch } = own.watch;
    let ready: Promise<void> | undefined;
    return {
      ...scratch,
      async sandbox(index) {
        await (ready ??= beforeFirstUse(own));
        return scratch.sandbox(index);
      },
      close: () => endRound(own),
    };
  }

  async function close(): Promise<void> {
    const closing = held;
    held = undefined;
    await parking.endAll();
    await closing?.watch.scratch.close();
  }

  return {
    parking,
    close,
    edits,
    sources: () => sources,
    written: () =>
      [...edits.values()]
        .flatMap(({ before, after }) =>
          changedSpans(before, after).map(({ start, end }) => after.slice(start, end)),
        )
        .join(""),
    hasRead: (file) => read.has(file) || parking.usedByTests.has(file),
    watchScratch: (scratch) => ({ ...(held as Held).watch, scratch }),
    async openScratch(project, options, log, contents) {
      const asked = contents.neighbours;
      // The run must know of them, since it cannot use the cache then.
      if (asked.length === 0 && neighbours.length > 0) throw new NeedsNeighbours(neighbours);
      sources = contents.sources;
      const fits = held?.root === project.root && asked.length === neighbours.length && (await refresh(held));
      if (!fits) await close();
      neighbours = [...asked];
      const current = { has: (file: string): boolean => sources.has(file), keys: () => sources.keys() };
      held ??= {
        root: project.root,
        watch: watchScratch(
          await openScratch(project, options, log, { ...contents, sources: current, neighbours }),
          project.root,
        ),
        outside: new Map(),
      };
      return forOneRound(held);
    },
  };
}
