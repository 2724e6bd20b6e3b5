import { resolve } from "node:path";
import type { Threshold } from "../model/options.ts";
import { realPathOf } from "../util/disk.ts";
import { messageOf } from "../util/errors.ts";

/** One kind of value, as a flag's text or a config gives it. */
export interface ValueKind {
  /** Completes "must be …". */
  expects: string;
  /** What stands for the value in the help. A switch has none. */
  placeholder?: string;
  repeatable?: boolean;
  /** What a shell offers for it. */
  completes?: readonly string[] | "files" | "mutators";
  /** The value for `Options`, or undefined when `raw` is not of this kind. Paths are relative to `dir`. */
  read(raw: unknown, dir: string): unknown;
}

function isText(raw: unknown): raw is string {
  return typeof raw === "string" && raw.trim() !== "";
}

function numberOf(raw: unknown): number {
  if (typeof raw === "number") return raw;
  return isText(raw) && /^(\d+\.?\d*|\.\d+)$/.test(raw.trim()) ? Number(raw) : NaN;
}

export const toggle: ValueKind = {
  expects: "true or false",
  read: (raw) => (typeof raw === "boolean" ? raw : undefined),
};

export function text(placeholder: string, expects: string): ValueKind {
  return { placeholder, expects, read: (raw) => (isText(raw) ? raw : undefined) };
}

export function oneOf(...choices: string[]): ValueKind {
  return {
    placeholder: "name",
    expects: `one of ${choices.join(", ")}`,
    completes: choices,
    read: (raw) => choices.find((choice) => choice === raw),
  };
}

/** A config may give a single item in place of a list. */
export function listOf(item: ValueKind): ValueKind {
  return {
    ...item,
    repeatable: true,
    read(raw, dir) {
      const items = [raw].flat().map((each) => item.read(each, dir));
      return items.includes(undefined) ? undefined : items;
    },
  };
}

export function wholeNumber(placeholder: string, min: number, max: number): ValueKind {
  return {
    placeholder,
    expects: `a whole number from ${min} to ${max}`,
    read(raw) {
      const value = numberOf(raw);
      return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
    },
  };
}

/** For an option that a `--no-…` flag turns off. */
export function orFalse(kind: ValueKind): ValueKind {
  return { ...kind, read: (raw, dir) => (raw === false ? raw : kind.read(raw, dir)) };
}

export const seconds: ValueKind = {
  placeholder: "seconds",
  expects: "a number of seconds above 0 and up to 86400",
  read(raw) {
    const value = numberOf(raw);
    return value > 0 && value <= 86_400 ? value : undefined;
  },
};

const UNITS: Record<string, number> = { s: 1, m: 60, h: 3600 };

/** In seconds. A number alone is refused on the command line, since it could mean minutes. */
export const duration: ValueKind = {
  placeholder: "duration",
  expects: "a time from 1s to 168h, such as 90s, 10m or 1h30m",
  read(raw) {
    const written = isText(raw) ? raw.toLowerCase().replaceAll(/\s/g, "") : "";
    const parts = /^([\d.]+[smh])+$/.test(written) ? [...written.matchAll(/([\d.]+)(.)/g)] : [];
    const value =
      typeof raw === "number"
        ? raw
        : parts.reduce((sum, [, count, unit = ""]) => sum + numberOf(count) * UNITS[unit]!, 0);
    return value >= 1 && value <= 168 * 3600 ? value : undefined;
  },
};

export const glob: ValueKind = {
  placeholder: "glob",
  expects: "a file, a folder or a glob",
  completes: "files",
  read: (raw, dir) => (isText(raw) && !raw.startsWith("-") ? { glob: raw, dir: realPathOf(dir) } : undefined),
};

export const file: ValueKind = {
  placeholder: "file",
  expects: "the path of a file",
  completes: "files",
  // A value that starts with a dash is the next flag, after a forgotten path.
  read: (raw, dir) => (isText(raw) && !raw.startsWith("-") ? resolve(dir, raw) : undefined),
};

export const outputFile: ValueKind = { ...file, expects: "the path of a file to write" };

export const reportFile: ValueKind = {
  ...outputFile,
  expects: `${outputFile.expects}, or - for standard output`,
  read: (raw, dir) => (raw === "-" ? raw : outputFile.read(raw, dir)),
};

export const execStep: ValueKind = {
  placeholder: "cmd",
  expects: "a shell command",
  completes: "files",
  read: (raw) => (raw === false || isText(raw) ? raw : undefined),
};

export const checksum: ValueKind = {
  placeholder: "checksum",
  expects: "a checksum or the start of one (up to 32 hex digits)",
  read: (raw) => (isText(raw) && /^[\da-f]{1,32}$/i.test(raw.trim()) ? raw.trim().toLowerCase() : undefined),
};

export const score: ValueKind = {
  placeholder: "n",
  expects: "a score such as 0.8 or 80%",
  read(raw) {
    const percent = isText(raw) && raw.trim().endsWith("%");
    const value = numberOf(percent ? raw.trim().slice(0, -1) : raw);
    // Moving the point in the digits gives the same number as the fraction typed out. Dividing may not.
    const fraction = percent || value > 1 ? Number(`${value}e-2`) : value;
    return fraction >= 0 && fraction <= 1 ? fraction : undefined;
  },
};

export const thresholds: ValueKind = {
  expects: 'an object of minimum scores, such as { "src/billing/**": "95%" }',
  read(raw, dir) {
    if (Object.prototype.toString.call(raw) !== "[object Object]") return undefined;
    return Object.entries(raw as object).map(([name, given]): Threshold => {
      if (!isText(name) || name.startsWith("!")) throw new Error(`"${name}" is no glob, path or package`);
      const minScore = score.read(given, dir);
      if (typeof minScore !== "number") throw new Error(`"${name}" needs ${score.expects}`);
      return { name, dir: realPathOf(dir), minScore };
    });
  },
};

export const shard: ValueKind = {
  placeholder: "i/n",
  expects: "I/N with I from 1 to N, such as 1/3",
  read(raw) {
    const [, index = 0, total = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(String(raw).trim())?.map(Number) ?? [];
    return isText(raw) && index >= 1 && index <= total ? { index, total } : undefined;
  },
};

export const pattern: ValueKind = {
  placeholder: "regex",
  expects: "a regular expression",
  read(raw) {
    // With g or y, each test would start where the last one ended.
    if (raw instanceof RegExp) return new RegExp(raw.source, raw.flags.replace(/[gy]/g, ""));
    try {
      return isText(raw) ? new RegExp(raw) : undefined;
    } catch (error) {
      throw new Error(messageOf(error).split(": ").at(-1));
    }
  },
};

/** Its fields are checked with the built-in mutators at hand, when a run selects them. */
export const mutator: ValueKind = {
  expects: "a list of mutators, each an object with name, description, kinds and mutate",
  read: (raw) => (typeof raw === "object" && raw !== null ? raw : undefined),
};
