import { join } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import { messageOf, usageError } from "../util/errors.ts";

/** A package.json. Fields of the wrong type count as absent, as they do for npm. */
export interface Manifest {
  name?: string;
  scripts: Map<string, string>;
  /** Of every kind: development, peer and optional ones too. Name to range. */
  dependencies: Map<string, string>;
  fields: Record<string, unknown>;
}

const dependencyFields = ["peerDependencies", "optionalDependencies", "devDependencies", "dependencies"];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads the package.json in `dir`. A folder without one gives an empty manifest. */
export function readManifest(dir: string): Manifest {
  const path = join(dir, "package.json");
  const fields = isFile(path) ? parseObject(path) : {};
  return {
    name: typeof fields.name === "string" && fields.name !== "" ? fields.name : undefined,
    scripts: new Map(stringEntries(fields.scripts)),
    dependencies: new Map(dependencyFields.flatMap((field) => stringEntries(fields[field]))),
    fields,
  };
}

function parseObject(path: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(readText(path));
  } catch (error) {
    const cause = messageOf(error).replaceAll(/\s+/g, " ");
    throw usageError(`Cannot read ${path}: ${cause}. Fix the file and run again.`);
  }
  if (!isRecord(value)) throw usageError(`${path} must hold a JSON object. Fix the file and run again.`);
  return value;
}

function stringEntries(value: unknown): [string, string][] {
  if (!isRecord(value)) return [];
  return Object.entries(value).filter((entry): entry is [string, string] => typeof entry[1] === "string");
}
