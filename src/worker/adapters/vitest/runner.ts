// Runs in a process of Vitest's pool. This runner never lets Vitest come to the end of its test files:
// before each collection it waits for the next job, and makes that job's file the one to collect.
import { once } from "node:events";
import { connect } from "node:net";
import { parentPort } from "node:worker_threads";
import type { RunnerTask, RunnerTestCase, RunnerTestFile } from "vitest";
import { messageOf } from "../../../util/errors.ts";
import { createHarness, type Harness } from "../../harness.ts";
import type { RunReply } from "../../protocol.ts";
import type { Run } from "../../run-state.ts";
import { testOf } from "../../test-id.ts";
import { withWatchedNames } from "../../variables.ts";
import { thinCollector, type Wanted, wantedBy } from "./collecting.ts";
import { type Greeting, type Job, type Link, linkOver, type LinkSettings, ownFiles } from "./link.ts";
import { type Loaded, openSession, type Session } from "./session.ts";
import { describeErrors, dropRest, reportOutsideTests, selectTests, withoutValues } from "./tasks.ts";

interface Loop {
  link: Link<RunReply, Job>;
  harness: Harness;
  session: Session;
}

interface Current {
  run: Run;
  /** The tests that have yet to end. */
  ids: Map<RunnerTask, string>;
  last?: RunnerTestCase;
  /** Set when only some tests are to run. */
  wanted: Wanted;
  /** Ends the run, and settles when it has been answered. */
  finish(): Promise<void>;
}

async function openLoop(api: Loaded, runner: object, settings: LinkSettings): Promise<Loop> {
  const socket = connect(settings.address);
  await once(socket, "connect");
  const link = linkOver<Greeting | RunReply, Job>(socket);
  try {
    const session = openSession(api, runner, settings.root);
    const channels = parentPort ? [socket, parentPort] : [socket];
    const harness = createHarness({ ...settings, ownFiles, channels, giveUp: session.giveUp });
    const state = Reflect.get(globalThis, "__vitest_worker__") as { metaEnv?: object } | undefined;
    if (state?.metaEnv) state.metaEnv = withWatchedNames(state.metaEnv);
    session.watchModules(harness);
    link.send({});
    return { link, harness, session };
  } catch (error) {
    // Vitest's own way of reporting an error may be half taken over by now.
    link.send({ failed: messageOf(error) });
    throw error;
  }
}

const workerCleanups = new Set<() => unknown>();

function begin({ link, harness, session }: Loop, job: Job): Promise<Current> {
  return new Promise((started) => {
    const answered: Promise<void> = harness
      .run(job.request, (run) => {
        session.begin(job, run);
        return new Promise((done) => {
          const finish = (): Promise<void> => (session.end(run, workerCleanups).then(done, done), answered);
          const { select, titles } = job.request;
          // Titles do not say which suites hold their tests, so all are collected.
          const wanted = titles
            ? { has: () => true }
            : select && wantedBy(select.map((id) => testOf(id).name));
          started({ run, ids: new Map(), wanted, finish });
        });
      })
      .then((reply) => link.send(reply));
  });
}

function ended({ run, ids }: Current, test: RunnerTestCase): void {
  const id = ids.get(test);
  if (id === undefined) return;
  ids.delete(test);
  run.testEnded(id, test.result?.state === "fail" ? describeErrors(test) : undefined);
  if (run.stopped()) dropRest(test.file);
}

export function loopingRunner(api: Loaded, settings: LinkSettings): unknown {
  let loop: Loop | undefined;
  let current: Current | undefined;

  return class extends api.TestRunner {
    async onBeforeCollect(): Promise<void> {
      if (!loop) {
        loop = await openLoop(api, this, settings);
        await loop.session.loop?.();
      }
      await current?.finish();
      const job = await loop.link.receive();
      if (!job) throw new Error("mutest has no more use for this process.");
      current = await begin(loop, job);
    }

    override importFile(path: string, source: "collect" | "setup"): unknown {
      const collector = current?.wanted && api.getCurrentSuite?.();
      if (collector) thinCollector(collector, () => current?.wanted);
      return super.importFile(path, source);
    }

    /** Each run is a whole worker's life to the fixtures, and Vitest keeps those of every test until it ends. */
    override onCleanupWorkerContext(cleanup: () => unknown): void {
      workerCleanups.add(cleanup);
    }

    async runTask(test: RunnerTestCase): Promise<void> {
      try {
        await api.getTestFn(test)();
      } catch (error) {
        throw test.retry ? error : withoutValues(error);
      }
    }

    onBeforeRunFiles([file]: RunnerTestFile[]): void {
      if (current && file) current.ids = selectTests(file, current.run, current.wanted !== undefined);
    }

    override async onBeforeRunTask(test: RunnerTestCase): Promise<void> {
      // Vitest makes no call after a test that skips itself.
      if (current?.last && current.last.result?.state === "skip") ended(current, current.last);
      if (current?.run.stopped()) test.mode = "skip";
      await super.onBeforeRunTask(test);
      const id = current?.ids.get(test);
      if (!current || id === undefined || test.mode === "skip") return;
      current.last = test;
      current.run.testStarted(id);
    }

    override onAfterRunTask(test: RunnerTestCase): void {
      super.onAfterRunTask(test);
      if (current) ended(current, test);
    }

    override onAfterRunFiles([file]: RunnerTestFile[] = []): void {
      super.onAfterRunFiles();
      if (current && file) reportOutsideTests(file, current.run, current.ids);
    }
  };
}
