// Environment variables as inputs of a run, beside its files.
import { isProjectCall } from "./io.ts";

const prefix = "\0env:";

/** These differ from one checkout or sandbox to the next, and mutest or the framework sets most of them. */
const ofThePlace =
  /^(PATH|PWD|INIT_CWD|HOME|TMPDIR|TMP|TEMP|CI|_|SHLVL|OLDPWD|(npm|MUTEST|VITEST|JEST)_\w+)$/i;

export function variableOf(input: string): string | undefined {
  return input.startsWith(prefix) ? input.slice(prefix.length) : undefined;
}

/** Reports the variables that the project reads, until the process's own `env` is put back. */
export function watchVariables(owner: NodeJS.Process | undefined, read: (input: string) => void): void {
  const seen = new Set<string>();
  function note(name: string | symbol): void {
    if (typeof name !== "string" || seen.has(name) || ofThePlace.test(name) || !isProjectCall(false)) return;
    seen.add(name);
    read(prefix + name);
  }
  if (!owner?.env) return;
  owner.env = new Proxy(owner.env, {
    get: (env, name) => (note(name), Reflect.get(env, name)),
    has: (env, name) => (note(name), Reflect.has(env, name)),
    set: (env, name, value) => Reflect.set(env, name, value),
  });
}
