// Each run loads hundreds of dependencies anew, and Jest spends longer on finding and checking them than they take
// to evaluate. Installed packages do not change during a run, so each answer about them is worked out once.

export interface Resolver {
  resolveModule: Lookup;
  getMockModule: Lookup;
}

interface ScriptTransformer {
  _config: object;
  shouldTransform(path: string): boolean;
  transform(this: ScriptTransformer, path: string, options: object, text?: string): unknown;
}

type Lookup = (from: string, name: string, options?: { conditions?: string[] }) => unknown;

export const isDependency = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

const texts = new Map<string, string>();

/** A runtime's cache of the files that it has read, in which dependencies outlast the runtime. */
export class FileTexts extends Map<string, string> {
  override get(path: string): string | undefined {
    return texts.get(path) ?? super.get(path);
  }

  override set(path: string, text: string): this {
    if (isDependency(path)) texts.set(path, text);
    return super.set(path, text);
  }
}

function entryOf<Key, Value>(map: Map<Key, Map<string, Value>>, key: Key): Map<string, Value> {
  return map.get(key) ?? map.set(key, new Map()).get(key)!;
}

/** A failure throws, so it is not kept. */
function remembering(lookUp: Lookup): Lookup {
  const byConditions = new Map<string, Map<string, Map<string, unknown>>>();
  let conditions: string[] | undefined;
  let byFile = entryOf(byConditions, "");
  return (from, name, options) => {
    // A runtime passes the same list each time.
    if (options?.conditions !== conditions) {
      conditions = options?.conditions;
      byFile = entryOf(byConditions, JSON.stringify(conditions) ?? "");
    }
    const known = byFile.get(from)?.get(name);
    if (known !== undefined) return known;
    const answers = isDependency(from) ? entryOf(byFile, from) : undefined;
    const answer = lookUp(from, name, options);
    answers?.set(name, answer);
    return answer;
  };
}

const remembered = new WeakSet<Resolver>();

export function rememberResolutions(resolver: Resolver): void {
  if (remembered.has(resolver)) return;
  remembered.add(resolver);
  for (const name of ["resolveModule", "getMockModule"] as const)
    resolver[name] = remembering(resolver[name].bind(resolver));
}

/** Jest looks at the time of each file, even of one that it does not transform. */
export function rememberUntransformed(prototype: ScriptTransformer): void {
  const { transform } = prototype;
  const byConfig = new Map<object, Map<string, unknown>>();
  prototype.transform = function (path, options, text) {
    const results =
      text !== undefined && texts.get(path) === text ? entryOf(byConfig, this._config) : undefined;
    const known = results?.get(path);
    if (known) return known;
    const result = transform.call(this, path, options, text);
    if (!this.shouldTransform(path)) results?.set(path, result);
    return result;
  };
}
