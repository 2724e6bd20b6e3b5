// Dependencies and Node's own modules stay loaded, so a run may meet what an earlier one has told them.
// This puts them back as the project first got them, or says that it cannot.
import { nodeObjects, watchBuiltins } from "./builtin-state.ts";
import { isObject } from "./object-contents.ts";
import { type ObjectGraph, objectGraph } from "./object-graph.ts";
import type { Retained } from "./protocol.ts";

interface Found {
  /** This goes for the global object too. */
  builtins?: Retained;
  dependencies?: Retained;
}

export interface RetainedState {
  /** Call with a dependency's exports before the project gets them. Says whether they are new. */
  watch(exports: unknown): boolean;
  /** A dependency has changed a global as it loaded, and would not do so again. */
  noteChangedGlobal(): void;
  /** Call before a run. Gives what could not be put back. Unless `thorough`, it sees only to what has changed before. */
  reset(thorough: boolean): Found;
  /** The result says whether anything has changed since this call, as far as can be seen. */
  fromNow(): () => boolean;
}

/** Each new module costs a comparison of all the earlier ones. */
const mostModules = 100;

/** A binding of a module that is still loading throws, and a Node may have no inspector. */
function attempt(step: () => boolean): boolean {
  try {
    return step();
  } catch {
    return false;
  }
}

export function retainedState(): RetainedState {
  const builtins = watchBuiltins();
  const roots = new Set<object>();
  const found: Found = {};
  let builtinsAreUnchanged: (() => boolean) | undefined;
  let graph: ObjectGraph | undefined;

  function add(to: ObjectGraph, exports: object): Retained | undefined {
    if (roots.size > mostModules || !attempt(() => to.add(exports))) return "unknown";
    // This module may have changed another as it loaded, as a plug-in does. If that were undone, nothing would redo it.
    return attempt(to.showsNoChange) ? undefined : "changed";
  }

  function dependenciesFromNow(): () => boolean {
    if (found.dependencies === "unknown") return () => false;
    const isUnchanged = (of: ObjectGraph | undefined): boolean =>
      !of || attempt(() => of.showsNoChange() && of.hidesNoChange());
    if (!found.dependencies && isUnchanged(graph))
      return () => (found.dependencies ? found.dependencies === "changed" : !isUnchanged(graph));
    const now = objectGraph(nodeObjects());
    const fits = attempt(() => [...roots].every(now.add));
    return () => !fits || !isUnchanged(now);
  }

  return {
    watch(exports) {
      if (!isObject(exports) || roots.has(exports)) return false;
      roots.add(exports);
      found.dependencies ??= add((graph ??= objectGraph(nodeObjects())), exports);
      return true;
    },
    noteChangedGlobal: () => (found.builtins = "changed"),
    reset(thorough) {
      // Not before the first run, since a runner goes on setting itself up until then.
      if (!builtinsAreUnchanged) builtinsAreUnchanged = builtins.remember();
      else if (thorough && !found.builtins && !builtinsAreUnchanged()) found.builtins = "changed";
      const kept = found.dependencies ? undefined : graph;
      // Properties are left alone once a closure has changed, since the two may belong together.
      if (kept && !attempt(() => (!thorough || kept.hidesNoChange()) && kept.restore(thorough)))
        found.dependencies = "changed";
      return { ...found };
    },
    fromNow() {
      const [builtinsAreSame, dependenciesHaveChanged] = [builtins.remember(), dependenciesFromNow()];
      return () => !builtinsAreSame() || dependenciesHaveChanged();
    },
  };
}
