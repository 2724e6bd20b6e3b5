// Watches which environment variables are read. What the project's modules read is an input of the run. What a config
// or a dependency reads may have been read before the run's process was forked, so that goes to the input log.
import { syncBuiltinESMExports } from "node:module";
import { hasInputLog, logInput, needsLogging } from "./input-log.ts";
import { variableInput, WHOLE_ENVIRONMENT } from "./inputs.ts";
import { currentReader, type Reader } from "./reader.ts";
import { isReplaced, isTransient } from "./variable-kinds.ts";

/** A listing goes on to look at each name in turn, which says no more than the listing itself. */
interface Listing {
  names: (string | symbol)[];
  /** The file that listed them, when that was not counted. */
  ignored?: string;
  next: { value: number; descriptor: number };
}

const CONFIG = /(\.config|rc)\.[cm]?[jt]s\b[^/]*$/;
/** Nearly every project loads `debug`, which lists the variables only to style its own output. */
const LISTS_IDLY = /\/node_modules\/(debug|obug)\//;

const watched = new WeakSet<object>();
let runInputs: Set<string> | undefined;

function note(input: string, { projectFile }: Reader): void {
  if (runInputs && projectFile !== undefined && !CONFIG.test(projectFile)) runInputs.add(input);
  else logInput(input);
}

function watching(variables: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  let listing: Listing | undefined;

  function continuesListing(name: string, kind: keyof Listing["next"]): boolean {
    const at = listing?.next[kind] ?? 0;
    if (listing?.names[at] !== name) return false;
    if (at === 0 && listing.ignored !== undefined && listing.ignored !== currentReader().file) return false;
    listing.next[kind] = (at + 1) % listing.names.length;
    return true;
  }

  function read(name: string | symbol, kind?: keyof Listing["next"]): void {
    if (typeof name !== "string" || (kind && continuesListing(name, kind))) return;
    const input = variableInput(name);
    if (!needsLogging(input) || runInputs?.has(input) || isReplaced(name)) return;
    const reader = currentReader();
    if (!isTransient(name)) note(input, reader);
    else if (reader.isForProject) logInput(input);
  }

  function list(names: Listing["names"]): Listing["names"] {
    const reader = currentReader();
    const counts = reader.projectFile !== undefined || !(reader.isFramework || LISTS_IDLY.test(reader.file));
    if (counts) note(WHOLE_ENVIRONMENT, reader);
    listing = { names, ignored: counts ? undefined : reader.file, next: { value: 0, descriptor: 0 } };
    return names;
  }

  return new Proxy(variables, {
    get: (env, name) => (read(name, "value"), Reflect.get(env, name)),
    has: (env, name) => (read(name), Reflect.has(env, name)),
    getOwnPropertyDescriptor: (env, name) => (
      read(name, "descriptor"),
      Reflect.getOwnPropertyDescriptor(env, name)
    ),
    ownKeys: (env) => list(Reflect.ownKeys(env)),
    set: (env, name, value) => Reflect.set(env, name, value),
  });
}

/** Lasts as long as the process does, since code may hold on to `process.env`. */
export function watchVariables(): void {
  watchVariablesOf(process);
  // For `import { env } from "node:process"`.
  syncBuiltinESMExports();
}

/** For a realm that has a `process` of its own. */
export function watchVariablesOf(owner: NodeJS.Process | undefined): void {
  if (!hasInputLog() || !owner?.env || watched.has(owner.env)) return;
  owner.env = watching(owner.env);
  watched.add(owner.env);
}

/** Vitest's `import.meta.env` gets values from `process.env`, but names from the object that was there at its start. */
export function withWatchedNames<Variables extends object>(variables: Variables): Variables {
  return new Proxy(variables, {
    has: (_, name) => Reflect.has(process.env, name),
    ownKeys: () => Reflect.ownKeys(process.env),
  });
}

/** Adds what the project reads to these inputs. */
export function collectVariables(inputs: Set<string>): void {
  runInputs = inputs;
}
