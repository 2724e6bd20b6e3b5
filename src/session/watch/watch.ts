// --watch: a round for each save, until the user stops it.
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import type { Options } from "../../model/options.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { checkOutputs } from "../../report/files/outputs.ts";
import { harmless } from "../../report/parts/text.ts";
import { createLog } from "../../report/terminal/log.ts";
import { layoutFor } from "../../report/terminal/summary.ts";
import { ExitCode, messageOf, MutestError, usageError } from "../../util/errors.ts";
import { followConfig } from "../config.ts";
import type { Save } from "../scan.ts";
import type { Session } from "../session.ts";
import { createGaps } from "./gaps.ts";
import { headingLine } from "./lines.ts";
import { playRound, print, type Screen, viewOf } from "./round.ts";
import { mayMatter, syntaxErrorsIn } from "./saves.ts";
import { watchFiles } from "./watcher.ts";

/** What the next round is for. */
interface Due {
  files: Set<string>;
  /** Set by Enter. */
  showAll: boolean;
}

function checked(options: Options): Options {
  const { format = "summary" } = options;
  if (format !== "summary")
    throw usageError(
      `--watch cannot go with --format ${format}: it prints its own changes. Use --format summary, and --json for a file.`,
    );
  checkOutputs(options);
  return options;
}

/** `load` reads the options again. Rejects with the signal's reason, or with a usage error of the first round. */
export async function watch(first: Options, load: () => Promise<Options>, stop: AbortSignal): Promise<never> {
  const sessions = followConfig(async () => checked(await load()), "--watch", checked(first));
  let session: Session = await sessions.current();
  const screen: Screen = { gaps: createGaps(), said: new Set() };
  const { dim, red } = viewOf(session).colors;
  let due: Due | undefined;
  let broken: string[] = [];
  let listed = new Set(projectFiles(session.root));
  let cancel = new AbortController();

  function ask(files: string[], showAll: boolean): void {
    due = { files: new Set([...(due?.files ?? []), ...files]), showAll };
    cancel.abort(new Error("The round is out of date."));
  }

  function onSaves(saves: Save[]): void {
    const { root, options, hasRead } = session;
    const before = listed;
    if (saves.some(({ file, kind }) => kind !== "edited" || file.endsWith(".gitignore")))
      listed = new Set(projectFiles(root));
    const own = [options.configFile, ...options.blacklist];
    const known = {
      isListed: (file: string): boolean => before.has(file) || listed.has(file),
      isRead: (file: string): boolean => hasRead(file) || own.includes(join(root, file)),
    };
    const files = saves.filter((save) => mayMatter(save, known)).map(({ file }) => file);
    if (files.length > 0) ask(files, false);
  }

  async function play({ files, showAll }: Due, signal: AbortSignal): Promise<void> {
    // Enter goes on whatever the parser says, for a file whose syntax only the project's own tools know.
    const problems = showAll ? [] : syntaxErrorsIn(session.root, new Set([...broken, ...files]));
    broken = problems.map(({ file }) => file);
    print(problems.map(({ file, message }) => `${red(viewOf(session).path(file))}: ${harmless(message)}`));
    if (problems.length > 0) return;
    session = await sessions.current();
    await playRound(session, screen, showAll, signal);
  }

  const watcher = watchFiles(session.root, () => session.scan(), onSaves, createLog(first));
  const keys = process.stdin.isTTY ? createInterface({ input: process.stdin, terminal: false }) : undefined;
  keys?.on("line", () => ask([], true));
  try {
    for (let isFirst = true; ; isFirst = false) {
      const taken = due ?? { files: new Set<string>(), showAll: false };
      [due, cancel] = [undefined, new AbortController()];
      const signal = AbortSignal.any([stop, cancel.signal]);
      if (!isFirst)
        print([
          "",
          headingLine([...taken.files], new Date(), viewOf(session), layoutFor(process.stdout, false)),
        ]);
      await play(taken, signal).catch((error: unknown) => {
        if (signal.aborted) return;
        // A wrong target or flag is there from the start. Later, anything may go wrong while a branch is checked out.
        if (isFirst && !(error instanceof MutestError && error.exitCode !== ExitCode.usage)) throw error;
        print([`${red("error:")} ${harmless(stripVTControlCharacters(messageOf(error)))}`]);
      });
      if (!signal.aborted) {
        print([dim(`Waiting for a save. ${keys ? "Enter shows all findings, and Ctrl-C" : "Ctrl-C"} ends.`)]);
        await once(signal, "abort");
      }
      stop.throwIfAborted();
    }
  } finally {
    watcher.close();
    keys?.close();
    await sessions.close();
  }
}
