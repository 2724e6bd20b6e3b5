// The three methods of the Mutation Server Protocol, for one client.
import type { Options } from "../model/options.ts";
import type { MutantResult } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { createLog } from "../report/terminal/log.ts";
import { followConfig, type Sessions } from "../session/config.ts";
import { newestFirst } from "./newest-first.ts";
import { configureParams, discoverParams, mutationTestParams, readParams, selectionOf } from "./params.ts";
import { type Files, filesOf } from "./results.ts";

/** Without a path, it reads the config that the command would. */
export type LoadOptions = (configFile?: string) => Promise<Options>;

export interface Methods {
  handlers: Record<string, (params: unknown) => Promise<object>>;
  /** Call it once `stop` is aborted or no request is open. */
  close(): Promise<void>;
}

/** Stryker's extension accepts no other. */
const PROTOCOL_VERSION = "0.4.0";
/** Cached verdicts come by the thousand, and share a notification. */
const PROGRESS_MS = 50;

/** An editor would show the ignored mutants as tests that never run. */
const isShown = ({ status }: MutantResult): boolean => status !== "ignored";

export function openMethods(
  load: LoadOptions,
  onProgress: (progress: Files) => void,
  stop: AbortSignal,
): Methods {
  const sessionsFor = (configFile?: string): Sessions => followConfig(() => load(configFile), "mutest serve");
  // Discovery has its own, so that it need not wait for a test run. That one never starts a process.
  let [discovering, testing] = [sessionsFor(), sessionsFor()];
  let tested = testing;
  let configured: Promise<unknown> = Promise.resolve();
  const inTurn = newestFirst(stop);

  async function configure(configFile?: string): Promise<object> {
    const sessions = sessionsFor(configFile);
    await sessions.current();
    [discovering, testing] = [sessions, sessionsFor(configFile)];
    return { version: PROTOCOL_VERSION };
  }

  async function discover(params: unknown): Promise<Files> {
    const asked = readParams(discoverParams, params);
    await configured;
    const session = await discovering.current();
    const log = createLog(session.options);
    const { sources, mutants, problems } = await session.plan(
      log,
      selectionOf(asked, session.root, session.options.cwd),
    );
    for (const { file, message } of problems) log.warn(`${file}: ${message}`);
    return filesOf(
      session,
      sources,
      mutants,
      sources.map(({ file }) => file),
    );
  }

  async function mutationTest(params: unknown): Promise<Files> {
    const asked = readParams(mutationTestParams, params);
    const told = new Map<string, MutantResult["status"]>();
    await configured;
    return inTurn(async (signal) => {
      if (tested !== testing) await tested.close();
      const session = await (tested = testing).current();
      const log = createLog(session.options);
      const untold: MutantResult[] = [];
      let sources: Source[] = [];
      const tell = (): void =>
        void (untold.length > 0 && onProgress(filesOf(session, sources, untold.splice(0))));
      function onVerdict(result: MutantResult): void {
        if (isShown(result) && told.get(result.checksum) !== result.status) untold.push(result);
        told.set(result.checksum, result.status);
      }
      const timer = setInterval(tell, PROGRESS_MS);
      const result = await session
        .run(
          { log, signal, onVerdict, onStart: (_, all) => (sources = all) },
          selectionOf(asked, session.root, session.options.cwd),
        )
        .finally(() => (clearInterval(timer), tell()));
      for (const { file, message } of result.problems) log.warn(`${file}: ${message}`);
      return filesOf(session, result.sources, result.mutants.filter(isShown));
    });
  }

  return {
    close: () => tested.close(),
    handlers: {
      async configure(params) {
        // VS Code gives an empty text for a setting that has no value.
        const configFile = readParams(configureParams, params).configFilePath || undefined;
        const answer = configured.then(() => configure(configFile));
        configured = answer.catch(() => {});
        return answer;
      },
      discover,
      mutationTest,
    },
  };
}
