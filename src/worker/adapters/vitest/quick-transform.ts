// A short way to a mutant's code in Vitest 4 and 5. It rests on internals, and does nothing where those are missing.
import { readFileSync } from "node:fs";
import type { TestProject } from "vitest/node";
import { interceptIfPresent } from "../../intercept.ts";
import { patcherOf } from "./patch-module.ts";

type Environment = TestProject["vite"]["environments"][string];

export interface Written {
  /** The files that mutest has written since Vitest started. */
  all: Set<string>;
  /** The one that holds a mutant now. */
  mutated?: string;
  /** How often the user has saved each file since then. */
  saves: Map<string, number>;
}

/** One pass of a file through plugins, and how to repeat it for another text. */
interface Pass {
  input: string;
  output: string;
  repeat(text: string): Promise<string>;
}

interface Fetched {
  id: string;
  code: string;
}

interface Base {
  fetched: Fetched;
  pass: Pass;
  patch: ReturnType<typeof patcherOf>;
  isMutant: boolean;
  saves?: number;
}

/** TypeScript is printed anew with all its semicolons, so Vite's rewrite of the imports adds none. */
const patchable = /\.[cm]?tsx?$/;

const withoutPaths = (code: string): string => code.replaceAll(/(\bfrom|\bimport\(?)\s*"[^"\n]*"/g, "$1");

/** Notes the latest pass of each written file through `owner.transform`. */
function watchPasses(owner: object, written: Written): Map<string, Pass> {
  const passes = new Map<string, Pass>();
  interceptIfPresent(owner, "transform", async (proceed, args) => {
    const [input, id] = args as [string, string];
    const result = (await proceed(args)) as { code: string } | undefined;
    if (!result || !written.all.has(id)) return result;
    const repeat = async (text: string): Promise<string> =>
      ((await proceed(args.with(0, text))) as { code: string }).code;
    passes.set(id, { input, output: result.code, repeat });
    // A source map would be half the work, and serves only stack traces. The baseline shows whether a test minds.
    return { ...result, map: { mappings: "" } };
  });
  return passes;
}

/** The least that a file must pass through: the compiler alone, when all else only resolves its imports. */
function neededPass(environment: Environment, written: Written): (id: string) => Pass | undefined {
  const compiler = environment.plugins.find(({ name }) => /^vite:(oxc|esbuild)$/.test(name));
  const [byCompiler, byAll] = [
    watchPasses(compiler ?? {}, written),
    watchPasses(environment.pluginContainer, written),
  ];
  return (id) => {
    const [one, all] = [byCompiler.get(id), byAll.get(id)];
    const isEnough = one && one.input === all?.input && withoutPaths(one.output) === withoutPaths(all.output);
    return isEnough ? one : all;
  };
}

/** Makes a mutant's code from that of the unmutated module, where `patcherOf` can. */
export function transformQuickly(project: TestProject, written: Written): void {
  const environments = new Map<
    unknown,
    { passOf: (id: string) => Pass | undefined; bases: Map<unknown, Base> }
  >(
    Object.values(project.vite.environments).map((each) => [
      each,
      { passOf: neededPass(each, written), bases: new Map() },
    ]),
  );

  async function fromBase({ fetched, pass, patch }: Base): Promise<string | undefined> {
    const text = readFileSync(fetched.id, "utf8");
    if (text === pass.input) return fetched.code;
    return fetched.id === written.mutated ? patch(await pass.repeat(text)) : undefined;
  }

  interceptIfPresent(project, "_fetcher", async (proceed, args) => {
    const [url, , environment] = args;
    const { passOf, bases } = environments.get(environment) ?? {};
    const known = bases?.get(url);
    const base = known && known.saves === written.saves.get(known.fetched.id) ? known : undefined;
    // Whatever goes wrong, the long way has the right error for it.
    const code = base && (await fromBase(base).catch(() => undefined));
    if (code !== undefined) return { ...base?.fetched, code, invalidate: true };

    // The fourth argument asks for a copy on disk.
    const fetched = (await proceed(args[3] === true ? args.with(3, false) : args)) as Fetched;
    const pass = "code" in fetched && patchable.test(fetched.id) ? passOf?.(fetched.id) : undefined;
    const isMutant = fetched.id === written.mutated;
    if (pass && (!isMutant || (base?.isMutant ?? true)) && pass.input === readFileSync(fetched.id, "utf8")) {
      const patch = patcherOf({ plain: pass.output, rewritten: fetched.code });
      bases?.set(url, { fetched, pass, patch, isMutant, saves: written.saves.get(fetched.id) });
    }
    return fetched;
  });
}
