// Without `isolatedModules`, ts-jest compiles each module as part of the whole program, and fails it on type errors.
// That costs more than the tests, so it is done only where it can change a verdict.
import { existsSync, readFileSync } from "node:fs";
import { addTo } from "../../../util/collections.ts";
import { projectPath } from "../../io.ts";
import type { Run } from "../../run-state.ts";
import type { Transformed, TransformJob } from "./internals.ts";
import { hasProbes, withoutGuards } from "./plain-text.ts";
import { answering, type TsJest, tsJestOf } from "./ts-jest-internals.ts";

export interface TypedModule {
  transform(job: TransformJob): Transformed;
  /** The text of the other files that its code is made from. */
  inlinedText(): string;
  usedBy(run: Run): void;
}

export interface TsJestCompilers {
  begin(changed: string[]): void;
  /** Undefined for a module that ts-jest does not compile with its language service. */
  moduleOf(name: string, job: TransformJob): TypedModule | undefined;
  /** Drops what is known of a module. False when another one was compiled with its types. */
  forget(path: string): boolean;
  /** Rejects with the first diagnostics that a plain run would give for the modules of this run. */
  check(): Promise<void>;
}

interface Checked {
  /** The module and all that it imports. */
  files: string[];
  /** Their texts at the times that it had no errors: the first and the latest. */
  accepted: string[][];
  check(): unknown;
}

const isScript = /\.[cm]?[jt]sx?$/;

const withoutMap = ({ code }: { code: string }): string => code.replace(/\/\/# sourceMappingURL=.*\s*$/, "");

export function tsJestCompilers(root: string): TsJestCompilers {
  const modules = new Map<string, TypedModule | undefined>();
  /** By path: the names that it has in `modules`. */
  const names = new Map<string, string[]>();
  const texts = new Map<string, string>();
  const imported = new Set<string>();
  const everChanged = new Set<string>();
  const inThisRun = new Set<Checked>();

  function textOf(path: string): string {
    const text = texts.get(path) ?? withoutGuards(readFileSync(path, "utf8"));
    texts.set(path, text);
    return text;
  }

  function typedModule(tsJest: TsJest, { path, text: firstText }: TransformJob): TypedModule {
    const imports = tsJest.importsOf(path, firstText);
    for (const other of imports) imported.add(other);
    /** Whether it compiles to the same code without the rest of the program. No mutant changes that. */
    let standsAlone: boolean | undefined;
    let inlined: string[] = [];
    const checked: Checked = {
      files: [path, ...imports],
      accepted: [],
      check: () => (updateProgram(textOf(path)), tsJest.check(path, textOf(path))),
    };
    const isChecked = tsJest.reportsOn(path) && projectPath(root, path) !== undefined;
    // Loading them at the first check would make that mutant look as if it hung.
    if (isChecked) tsJest.loadGlobalTypes();

    function updateProgram(ownText: string): void {
      for (const other of [...imports, ...everChanged])
        if (other !== path) tsJest.update(other, textOf(other));
      tsJest.update(path, ownText);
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
      usedBy(run) {
        for (const other of imports) run.loaded(other);
        for (const other of inlined) run.readAsText(other);
        if (!isChecked) return;
        inThisRun.add(checked);
        run.typeChecked(path);
      },
    };
  }

  return {
    begin(changed) {
      inThisRun.clear();
      for (const path of changed) {
        texts.delete(path);
        if (isScript.test(path) && existsSync(path)) everChanged.add(path);
        else everChanged.delete(path);
      }
    },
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
    async check() {
      for (const each of inThisRun) {
        const now = each.files.map(textOf);
        if (now.some(hasProbes)) continue;
        if (each.accepted.some((then) => then.every((text, index) => text === now[index]))) continue;
        await each.check();
        each.accepted.splice(1, 1, now);
      }
    },
  };
}
