import { inspect } from "node:util";
import type { Options } from "../model/options.ts";
import { messageOf, usageError } from "../util/errors.ts";
import { didYouMean } from "../util/suggest.ts";
import { kebabCase, type Key, optionTable } from "./table.ts";

export type Settings = Partial<Pick<Options, Key>>;

/** Where some settings come from: the flags, a config file or a call of the API. */
export interface Origin {
  /** Paths are relative to this folder. */
  dir: string;
  /** What a message about these settings starts with. */
  prefix: string;
  /** An option as the user wrote it. */
  spell(key: Key, value?: unknown): string;
}

export function flagOrigin(cwd: string): Origin {
  return {
    dir: cwd,
    prefix: "",
    spell: (key, value) => `--${value === false ? "no-" : ""}${kebabCase(key)}`,
  };
}

export function objectOrigin(dir: string, name: string): Origin {
  return {
    dir,
    prefix: `${name}: `,
    spell: (key, value) => (value === false ? `"${key}": false` : `"${key}"`),
  };
}

/** Checks each value and gives it the form that `Options` has. */
export function readSettings(raw: object, origin: Origin): Settings {
  const given = Object.entries(raw).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([key, value]) => [key, readValue(knownKey(key, origin), value, origin)]),
  );
}

function knownKey(key: string, origin: Origin): Key {
  if (Object.hasOwn(optionTable, key)) return key as Key;
  const advice =
    didYouMean(key, Object.keys(optionTable)) || " The options are the flags of mutest --help, in camelCase.";
  throw usageError(`${origin.prefix}unknown option "${key}".${advice}`);
}

function readValue(key: Key, raw: unknown, origin: Origin): unknown {
  const { kind } = optionTable[key];
  let detail = "";
  try {
    const value = kind.read(raw, origin.dir);
    if (value !== undefined) return value;
  } catch (error) {
    detail = ` (${messageOf(error)})`;
  }
  const culprit = kind.repeatable ? [raw].flat().find((item) => !kind.read([item], origin.dir)) : raw;
  const shown =
    typeof culprit === "string" ? `"${culprit}"` : inspect(culprit, { depth: 1, breakLength: Infinity });
  throw usageError(`${origin.prefix}${origin.spell(key)} must be ${kind.expects}, not ${shown}${detail}.`);
}
