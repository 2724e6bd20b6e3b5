// Jest compiles every module again for each environment, its own included. A compiled script can run in any number.
import vm from "node:vm";
import { intercept } from "../../intercept.ts";

type Importer = (...args: unknown[]) => unknown;

interface Options {
  filename?: string;
  columnOffset?: number;
  parsingContext?: vm.Context;
  importModuleDynamically?: Importer;
}

/** How Jest 29 starts the script of a module. Jest 30 compiles a function instead. */
const moduleWrapper = '({"Object.<anonymous>":function(';

/** The result lets go of the last run. */
export function reuseScripts(isJestContext: (context: unknown) => boolean): () => void {
  const { Script } = vm;
  const scripts = new Map<string | undefined, { source: string; head: string; script: vm.Script }>();
  const importers = new Map<string | undefined, Importer | undefined>();

  function scriptOf(source: string, options: Options, head = "", tail = ""): vm.Script {
    const { filename, columnOffset = -head.length } = options;
    importers.set(filename, options.importModuleDynamically);
    const known = scripts.get(filename);
    if (known?.source === source && known.head === head) return known.script;
    const script = compile(head + source + tail, filename, columnOffset);
    scripts.set(filename, { source, head, script });
    return script;
  }

  // Apart from `scriptOf`, so that the script's callback cannot hold on to the options, and with them to a realm.
  function compile(source: string, filename: string | undefined, columnOffset: number): vm.Script {
    const importModuleDynamically = (...args: unknown[]): never =>
      importers.get(filename)?.(...args) as never;
    return new Script(source, { filename, columnOffset, importModuleDynamically });
  }

  intercept(vm, "Script", (proceed, args) => {
    const [source, options] = args as [unknown, Options];
    const isModule = typeof source === "string" && source.startsWith(moduleWrapper) && options?.filename;
    return isModule ? scriptOf(source, options) : proceed(args);
  });

  intercept(vm, "compileFunction", (proceed, args) => {
    const [source, parameters, options] = args as [string, string[], Options | undefined];
    const context = options?.parsingContext;
    if (!context || !options.filename || !isJestContext(context)) return proceed(args);
    try {
      return scriptOf(source, options, `(function (${parameters.join(", ")}) {`, "\n})").runInContext(
        context,
      );
    } catch {
      // Jest reads the syntax error.
      return proceed(args);
    }
  });

  return () => importers.clear();
}
