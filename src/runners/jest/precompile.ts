// Jest compiles each package again for each test file. The idle process does that once, and runs none of the code.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import vm from "node:vm";
import { intercept } from "../../runtime/core/intercept.ts";
import { orElse } from "../../util/disk.ts";
import { isInPackage } from "../host/specifiers.ts";
import type { Loaded } from "./link.ts";

export interface Precompiler {
  /** For the idle process. */
  prepare(loaded: Loaded): void;
  /** Call as a run starts. The result says what it has loaded since. */
  watch(): () => Loaded;
}

const require = createRequire(import.meta.url);
const isPackageFile = (path: string): boolean => isInPackage(path) && /\.c?js$/.test(path);

/** Jest 29 compiles a script that starts like this, and Jest 30 a function. */
const scriptHead = /^\(\{"Object\.<anonymous>":function\([\w$,]*\)\{/;
const tailFor = (head: string): string => (scriptHead.test(head) ? "\n}});" : "\n})");

export function createPrecompiler(): Precompiler {
  const { Script } = vm;
  /** By path. A file that cannot be shared has none. */
  const compiled = new Map<string, { head: string; text: string; script: vm.Script } | undefined>();

  function compile(filename: string, head: string): ReturnType<typeof compiled.get> {
    const text = readFileSync(filename, "utf8");
    // An import goes to the one run that has compiled the script.
    if (/\bimport\s*[(/]/.test(text)) return undefined;
    const columnOffset = scriptHead.test(head) ? 0 : -head.length;
    return { head, text, script: new Script(head + text + tailFor(head), { filename, columnOffset }) };
  }

  return {
    prepare({ modules, scripts }) {
      for (const path of modules) orElse(() => require(path), undefined);
      for (const [path, head] of Object.entries(scripts))
        if (!compiled.has(path))
          compiled.set(
            path,
            orElse(() => compile(path, head), undefined),
          );
    },
    watch() {
      const before = new Set(Object.keys(require.cache));
      const scripts: Loaded["scripts"] = {};

      function scriptOf(
        path: string,
        head: string,
        isText: (text: string) => boolean,
      ): vm.Script | undefined {
        if (isPackageFile(path)) scripts[path] = head;
        const known = compiled.get(path);
        return known?.head === head && isText(known.text) ? known.script : undefined;
      }

      intercept(vm, "Script", (proceed, args) => {
        const [source, { filename = "", columnOffset = 0 } = {}] = args as [string, vm.ScriptOptions?];
        const head = columnOffset === 0 && scriptHead.exec(source)?.[0];
        const isText = (text: string): boolean => source === head + text + tailFor(head || "");
        return (head && scriptOf(filename, head, isText)) || proceed(args);
      });
      intercept(vm, "compileFunction", (proceed, args) => {
        const [source, parameters = [], options] = args as [string, string[]?, vm.CompileFunctionOptions?];
        const { filename = "", parsingContext } = options ?? {};
        const head = `(function (${parameters.join(", ")}) {`;
        const script = parsingContext && scriptOf(filename, head, (text) => text === source);
        return script ? script.runInContext(parsingContext) : proceed(args);
      });
      return () => ({
        modules: Object.keys(require.cache).filter((path) => !before.has(path) && isPackageFile(path)),
        scripts,
      });
    },
  };
}
