// Runs that may detect a mutant sooner than a plain run would: single test files, and loop guards. They never make a
// survivor. Each counts only if the same run passes without the mutant.
import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { isUndetected } from "../../model/score.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { groupBy } from "../../util/collections.ts";
import { commandForFiles } from "../command.ts";
import { type FileKill, likeliestFirst } from "./likeliest.ts";
import { ENDLESS, guardSetup } from "./probes/scripts.ts";
import { type Hits, passingRun, type Probing, withTexts } from "./reach.ts";
import { swapMutant } from "./step.ts";

/** A run of one command with loop guards and no mutant, which has passed. */
interface Control {
  command: string;
  durationMs: number;
  /** By loop: no pass of it made more. */
  iterations: Record<number, number>;
}

/** A survivor pays for its single files and then for the whole command, so they may take only this share of that. */
const SHARE_OF_WHOLE = 0.7;
const MOST_FILES = 3;
/** A command as quick as this is mostly its own start, which a single file needs too. */
const START_MS = 200;

/** With tests as quick as this, one hang costs more than a run with guards for each mutant. */
const QUICK_MS = 500;

async function runControl(probing: Probing, sandbox: Sandbox, command: string): Promise<Control | undefined> {
  const { channel } = probing;
  const texts = probing.texts.guarded(guardSetup(channel.listenTo(sandbox)));
  const run = await passingRun(probing, sandbox, { what: "no mutant", command, texts });
  const counts = run && channel.heardFrom(sandbox);
  if (!run || !counts) return undefined;
  const iterations: Control["iterations"] = {};
  for (const [loop = 0, count = 0] of counts.map(({ message }) => message.split(" ").map(Number))) {
    iterations[loop] = Math.max(iterations[loop] ?? 0, 2 * count);
  }
  return { command, durationMs: run.durationMs, iterations };
}

async function detection(
  { context, suite, baseline, texts, channel }: Probing,
  sandbox: Sandbox,
  mutant: Mutant,
  { command, durationMs, iterations }: Control,
): Promise<TestedVerdict | undefined> {
  const guarded = texts.guarded(guardSetup(channel.listenTo(sandbox), iterations), mutant);
  // A mutant that is only slow gets as much time as in a plain run.
  const limits = { ...baseline, durationMs: Math.max(durationMs, baseline.durationMs) };
  const { status, reason, killedBy } = await withTexts(sandbox, guarded, () =>
    swapMutant(
      context,
      { ...suite, bailCommand: command },
      sandbox,
      mutant,
      limits,
      guarded.get(mutant.file),
    ),
  );
  if (isUndetected({ status })) return undefined;
  const isEndless = channel.heardFrom(sandbox)?.some(({ message }) => message === ENDLESS);
  return isEndless ? { status: "timeout", reason: "A loop never ends." } : { status, reason, killedBy };
}

/** The function gives no verdict for a mutant that these runs do not detect. */
export function quickRuns(
  probing: Probing,
  hits: Hits,
): (sandbox: Sandbox, mutant: Mutant) => Promise<TestedVerdict | undefined> {
  const { suite, baseline, texts } = probing;
  const controls = new Map<string, Promise<Control | undefined>>();
  const kills: FileKill[] = [];
  const useless = new Set<string>();
  const allowedMs = SHARE_OF_WHOLE * baseline.durationMs;
  // In one process, an earlier file may do what the mutant no longer does, so a file's failure alone shows nothing.
  const runsSingleFiles = baseline.durationMs >= START_MS && !suite.sharesProcess;
  const byTestFile = groupBy(
    [...hits.values()].flatMap((files) => [...files]),
    (file) => file,
  );

  function controlOf(sandbox: Sandbox, command: string): Promise<Control | undefined> {
    const control = controls.get(command) ?? runControl(probing, sandbox, command);
    controls.set(command, control);
    return control;
  }

  async function fileControl(sandbox: Sandbox, testFile: string): Promise<Control | undefined> {
    const command = commandForFiles(suite, [testFile]);
    // Where a build takes most of the time, or no file passes alone, more controls would only be lost.
    const isHopeless = useless.size >= MOST_FILES && useless.size >= controls.size - useless.size;
    if (command === undefined || command === suite.bailCommand) return undefined;
    if (isHopeless && !controls.has(command)) return undefined;
    const control = await controlOf(sandbox, command);
    if (!control || control.durationMs > allowedMs) useless.add(testFile);
    return control;
  }

  return async (sandbox, mutant) => {
    const placed = texts.placed(mutant);
    if (!placed) return undefined;
    const reaching = (runsSingleFiles && hits.get(placed.probe)) || [];
    const ordered = likeliestFirst(mutant, reaching, kills, (file) => byTestFile.get(file)?.length ?? 0);
    let spentMs = 0;
    for (const testFile of ordered.slice(0, MOST_FILES)) {
      const control = await fileControl(sandbox, testFile);
      if (!control || spentMs + control.durationMs > allowedMs) continue;
      spentMs += control.durationMs;
      const verdict = await detection(probing, sandbox, mutant, control);
      if (!verdict) continue;
      kills.push({ mutant, testFile });
      return verdict;
    }
    // A hang would cost several times the whole command, which is worth a run with guards.
    const mayHang = placed.isInLoop || (texts.hasLoops && baseline.durationMs < QUICK_MS);
    const whole = mayHang && spentMs === 0 && (await controlOf(sandbox, suite.bailCommand));
    return whole ? detection(probing, sandbox, mutant, whole) : undefined;
  };
}
