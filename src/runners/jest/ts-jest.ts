// Without `isolatedModules`, ts-jest compiles each module as part of the whole program, and fails it on type errors.
// That costs more than the tests, so it is done only where it can change a verdict.
import { projectPath } from "../../runtime/trace/io.ts";
import { addTo } from "../../util/collections.ts";
import type { Transformed, TransformJob } from "./internals.ts";
import type { Compiled } from "./link.ts";
import { answering, type TsJest, tsJestOf } from "./ts-jest-internals.ts";

export interface TypedModule {
  transform(job: TransformJob): Transformed;
  /** The text of the other files that its code is made from. */
  inlinedText(): string;
  facts(): Pick<Compiled, "imports" | "inlined" | "isChecked">;
  /** Rejects with the diagnostics that a plain run would give. */
  check(): Promise<void>;
}

export interface TsJestCompilers {
  /** Undefined for a module that ts-jest does not compile with its language service. */
  moduleOf(name: string, job: TransformJob): TypedModule | undefined;
  /** Drops what is known of a module. False when another one was compiled with its types. */
  forget(path: string): boolean;
}

const isScript = /\.[cm]?[jt]sx?$/;

const withoutMap = ({ code }: { code: string }): string => code.replace(/\/\/# sourceMappingURL=.*\s*$/, "");

/** `textOf` gives a file as a plain run would have it, so without probes or switches. */
export function tsJestCompilers(root: string, textOf: (path: string) => string): TsJestCompilers {
  const modules = new Map<string, TypedModule | undefined>();
  /** By path: the names that it has in `modules`. */
  const names = new Map<string, string[]>();
  const imported = new Set<string>();
  /** The files whose text the language service has been told. */
  const told = new Set<string>();

  function typedModule(tsJest: TsJest, { path, text: firstText }: TransformJob): TypedModule {
    const imports = tsJest.importsOf(path, firstText);
    for (const other of imports) imported.add(other);
    /** Whether it compiles to the same code without the rest of the program. No mutant changes that. */
    let standsAlone: boolean | undefined;
    let inlined: string[] = [];
    /** Its text and those of its imports, at the times that it had no errors: the first and the latest. */
    const accepted: string[][] = [];
    const isChecked = tsJest.reportsOn(path) && projectPath(root, path) !== undefined;
    // Loading them at the first check would make that mutant look as if it hung.
    if (isChecked) tsJest.loadGlobalTypes();

    function updateProgram(ownText: string): void {
      for (const each of [path, ...imports]) told.add(each);
      for (const other of told) tsJest.update(other, other === path ? ownText : textOf(other));
    }

    function emit(text: string): { code: string } {
      if (standsAlone) return tsJest.emit(path, text, true);
      updateProgram(text);
      if (standsAlone === false || tsJest.hasPlugins) return tsJest.emit(path, text, false);

      const alone = tsJest.emit(path, text, true);
      // The metadata of decorators is made from types.
      if (alone.code.includes("__metadata(")) tsJest.loadGlobalTypes();
      const output = tsJest.emit(path, text, false);
      standsAlone = withoutMap(output) === withoutMap(alone);
      return output;
    }

    /** The compiler writes the value of a const enum where it is used, and works out the members of any enum. */
    const givesValues = (other: string): boolean =>
      /\benum\s+\w+\s*\{/.test(firstText) || /\bconst\s+enum\s/.test(textOf(other));

    return {
      transform(job) {
        const result = answering(job, () => emit(job.text));
        if (!standsAlone && inlined.length === 0) inlined = imports.filter(givesValues);
        return result;
      },
      inlinedText: () => inlined.map(textOf).join("\0"),
      facts: () => ({ imports, inlined, isChecked }),
      async check() {
        const now = [path, ...imports].map(textOf);
        if (accepted.some((then) => then.every((text, index) => text === now[index]))) return;
        updateProgram(textOf(path));
        await tsJest.check(path, textOf(path));
        accepted.splice(1, 1, now);
      },
    };
  }

  return {
    moduleOf(name, job) {
      if (!modules.has(name)) {
        const tsJest = tsJestOf(job);
        if (tsJest) addTo(names, job.path, name);
        modules.set(name, tsJest && isScript.test(job.path) ? typedModule(tsJest, job) : undefined);
      }
      return modules.get(name);
    },
    forget(path) {
      // Any file may declare types for all the others, but for a test file, which nothing imports.
      if (names.size > 0 && (imported.has(path) || (isScript.test(path) && !names.has(path)))) return false;
      for (const name of names.get(path)?.splice(0) ?? []) modules.delete(name);
      return true;
    },
  };
}
