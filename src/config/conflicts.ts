import { reportFormats } from "../model/options.ts";
import { usageError } from "../util/errors.ts";
import type { Origin, Settings } from "./settings.ts";
import type { Key } from "./table.ts";

interface Conflict {
  keys: [Key, Key];
  /** Without it, the two conflict whenever both are set and neither is false. */
  when?(settings: Settings): boolean;
  why: string;
}

const outputKeys = [...reportFormats, "writeBlacklist"] as const;

const conflicts: Conflict[] = [
  ...(["testCommand", "runner", "engine", "skipFailingTests", "tests"] as const).map((key): Conflict => ({
    keys: ["exec", key],
    why: "the exec step runs the tests itself",
  })),
  ...(["minScore", ...outputKeys] as const).map((key): Conflict => ({
    keys: ["exec", key],
    when: (settings) => settings.exec === false && settings[key] !== undefined,
    why: "no mutant is tested, so there are no verdicts",
  })),
  ...outputKeys.flatMap((first, index) =>
    outputKeys.slice(index + 1).map((second): Conflict => ({
      keys: [first, second],
      when: (settings) => settings[first] !== undefined && settings[first] === settings[second],
      why: "both would write to the same place",
    })),
  ),
  {
    keys: ["exec", "verify"],
    when: ({ exec, verify }) => exec !== undefined && Boolean(verify),
    why: "no verdict comes from the warm engine or the cache",
  },
  {
    keys: ["runner", "engine"],
    when: ({ runner, engine }) => runner === "command" && engine === "warm",
    why: "a plain command runs only on the swap engine",
  },
  {
    keys: ["inPlace", "concurrency"],
    when: ({ inPlace, concurrency = 1 }) => inPlace === true && concurrency > 1,
    why: "the project holds one mutant at a time",
  },
  { keys: ["only", "survivors"], why: "each says which mutants to retest" },
  { keys: ["quiet", "verbose"], why: "they ask for opposite things" },
  { keys: ["quiet", "debug"], why: "they ask for opposite things" },
];

function holds({ keys, when }: Conflict, settings: Settings): boolean {
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return when ? when(settings) : keys.every((key) => isSet(settings[key]));
}

export function refuseConflicts(settings: Settings, origin: Origin): void {
  const conflict = conflicts.find((each) => holds(each, settings));
  if (!conflict) return;
  const [first, second] = conflict.keys.map((key) => origin.spell(key, settings[key]));
  throw usageError(`${origin.prefix}${first} cannot go with ${second}: ${conflict.why}. Drop one of them.`);
}

/** Flags win: over the same option in the config, and over any there that they conflict with. */
export function overlay(config: Settings, flags: Settings): Settings {
  const merged = { ...config, ...flags };
  if (config.disable && !flags.disable)
    merged.disable = config.disable.filter((name) => !flags.enable?.includes(name));
  for (const conflict of conflicts) {
    if (!holds(conflict, merged)) continue;
    for (const key of conflict.keys) if (!(key in flags)) delete merged[key];
  }
  return merged;
}
