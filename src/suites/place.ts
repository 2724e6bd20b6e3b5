import { join } from "node:path";
import type { Project } from "../model/project.ts";
import type { Manager } from "../project/manager.ts";
import { isRecord, type Manifest, readManifest } from "../project/manifest.ts";
import type { Env } from "../runners/command-line/words.ts";

/** A package, as the place where scripts run. */
export interface Place {
  project: Project;
  manager: Manager;
  /** From the project root. */
  dir: string;
  /** Absolute. */
  path: string;
  manifest: Manifest;
  /** What the package manager gives to each of its scripts. */
  env: Env;
}

export function placeOf(project: Project, manager: Manager, dir: string): Place {
  const path = join(project.root, dir);
  const manifest = readManifest(path);
  const { name, version, config, engines } = manifest.fields;
  const env = {
    ...variablesOf("npm_package", { name, version, config, engines }),
    ...(manager.nodeOptions ? { NODE_OPTIONS: manager.nodeOptions } : {}),
  };
  return { project, manager, dir, path, manifest, env };
}

function variablesOf(name: string, value: unknown): Env {
  if (value === undefined) return {};
  if (!isRecord(value) && !Array.isArray(value)) {
    return { [name]: value === null || value === false ? "" : String(value) };
  }
  return Object.assign(
    {},
    ...Object.entries(value).map(([key, inner]) => variablesOf(`${name}_${key}`, inner)),
  );
}

/** The package.json of a place, for messages. */
export function manifestName(place: Place): string {
  return place.dir === "." ? "package.json" : `${place.dir}/package.json`;
}
