import { join } from "node:path";
import type { Options } from "../../model/options.ts";
import type { Project } from "../../model/project.ts";
import { startOf } from "../../process/process-table.ts";
import { supervise } from "../../process/supervisor.ts";
import { messageOf } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { makeCopy } from "../copy.ts";
import { claimInPlace, type InPlace } from "../in-place/claim.ts";
import { copyLayout } from "../layout.ts";
import type { SandboxFiles } from "../sandbox-files.ts";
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
import { startGuardian } from "./guardian.ts";

const SLOW_COPY_MS = 10_000;
const SLOW_COPY =
  "Still copying the project. Git-ignored files are copied too, so moving large ones away makes this faster.";

export async function openScratch(project: Project, options: Options, log: Log): Promise<Scratch> {
  const dir = makeScratchDir(options.doNotRemoveTmpFolder);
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
  const closing = new AbortController();
  const sandboxes = new Map<number, Promise<Sandbox>>();
  const layout = copyLayout(project.root, isScratchDir);
  let snapshot: Promise<Snapshot> | undefined;
  let closed: Promise<void> | undefined;

  async function copy(index: number): Promise<SandboxFiles> {
    snapshot ??= takeSnapshot(layout.top, layout.entries, join(dir, "original"), closing.signal);
    const site = { home: join(dir, String(index)), tmp: join(dir, `t${index}`) };
    return makeCopy(layout, await snapshot, site, closing.signal);
  }

  async function make(index: number): Promise<Sandbox> {
    if (inPlace && index > 0) throw new Error("An in-place run has only one sandbox.");
    const notice = index === 0 ? setTimeout(() => log.info(SLOW_COPY), SLOW_COPY_MS) : undefined;
    const files = await (inPlace ? inPlace.open(closing.signal) : copy(index)).finally(() =>
      clearTimeout(notice),
    );
    const where = { projectRoot: project.root, root: files.root, tmp: files.tmp };
    return {
      ...files,
      start(spec) {
        closing.signal.throwIfAborted();
        return supervisor.start(where, spec);
      },
    };
  }

  async function close(): Promise<void> {
    closing.abort(new Error("The run has ended."));
    await supervisor.killAll();
    await Promise.allSettled(sandboxes.values());
    endProcessesOf(dir, startOf(process.pid));
    inPlace?.close();
    try {
      removeScratchDir(dir);
    } catch (error) {
      log.warn(`Could not remove ${dir} (${messageOf(error)}). The next run will try again.`);
    }
    guardian.dismiss();
    if (options.doNotRemoveTmpFolder) log.info(`The temporary folder is kept: ${dir}`);
  }

  return {
    dir,
    sandbox(index) {
      const sandbox = sandboxes.get(index) ?? make(index);
      sandboxes.set(index, sandbox);
      return sandbox;
    },
    startIn({ root, tmp }, spec) {
      closing.signal.throwIfAborted();
      return supervisor.start({ projectRoot: root, root, tmp }, spec);
    },
    close: () => (closed ??= close()),
  };
}
