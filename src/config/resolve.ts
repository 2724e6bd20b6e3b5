import { dirname, relative, resolve } from "node:path";
import { EXEC_TIMEOUT_SECONDS, type Options } from "../model/options.ts";
import { overlay, refuseConflicts } from "./conflicts.ts";
import { findConfigFile, loadConfigFile } from "./file.ts";
import { fitWorkers, thisMachine } from "./machine.ts";
import { objectOrigin, type Origin, readSettings, type Settings } from "./settings.ts";

/**
 * The options of a run that starts in `origin.dir`: `given` over the config over the defaults.
 * `config` is a path, false for no config file, or undefined for the nearest.
 */
export async function resolveOptions(
  given: object,
  origin: Origin,
  config?: string | false,
): Promise<Options> {
  const cwd = origin.dir;
  const flags = checked(given, origin);
  const configFile =
    config === false ? undefined : config === undefined ? findConfigFile(cwd) : resolve(cwd, config);
  const { targets: configTargets, ...configured } = configFile ? await readConfig(configFile, cwd) : {};
  return { ...withDefaults(overlay(configured, flags)), cwd, configFile, configTargets };
}

async function readConfig(path: string, cwd: string): Promise<Settings> {
  const name = relative(cwd, path) || ".";
  return checked(await loadConfigFile(path, name), objectOrigin(dirname(path), name));
}

function checked(raw: object, origin: Origin): Settings {
  const settings = readSettings(raw, origin);
  refuseConflicts(settings, origin);
  return settings;
}

export function withDefaults(settings: Settings): Omit<Options, "cwd"> {
  const concurrency = settings.concurrency ?? (settings.exec || settings.inPlace ? 1 : undefined);
  return {
    targets: [],
    disable: [],
    enable: [],
    mutators: [],
    blacklist: [],
    only: [],
    survivors: false,
    lostKills: true,
    tests: [],
    typecheck: true,
    disableFilter: [],
    execTimeout: settings.exec ? EXEC_TIMEOUT_SECONDS : undefined,
    testRecursive: false,
    skipFailingTests: false,
    fullBaseline: false,
    realTime: false,
    fork: true,
    watch: false,
    inPlace: false,
    allowWrite: [],
    ...fitWorkers(thisMachine(), { concurrency, maxMemory: settings.maxMemory }),
    cache: true,
    doNotRemoveTmpFolder: false,
    allFindings: false,
    verbose: false,
    debug: false,
    quiet: false,
    ...settings,
  };
}
