// Without `isolatedModules`, ts-jest compiles each module as part of the whole program, and fails it on type errors.
// That costs more than the tests, so it is done only where it can change a verdict.
import { readFileSync } from "node:fs";
import type { Run } from "../../worker/run-state.ts";
import type { Transformed, TransformJob } from "./internals.ts";
import { withoutGuards } from "./plain-text.ts";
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
  /** Rejects with the first diagnostics that a plain run would give for the modules of this run. */
  check(): Promise<void>;
}

const withoutMap = ({ code }: { code: string }): string => code.replace(/\/\/# sourceMappingURL=.*\s*$/, "");

export function tsJestCompilers(): TsJestCompilers {
  const modules = new Map<string, TypedModule | undefined>();
  const texts = new Map<string, string>();
  const everChanged = new Set<string>();
  const checks = new Set<() => Promise<void>>();

  function textOf(path: string): string {
    const text = texts.get(path) ?? withoutGuards(readFileSync(path, "utf8"));
    texts.set(path, text);
    return text;
  }

  function typedModule(tsJest: TsJest, { path, text: firstText }: TransformJob): TypedModule {
    const imports = tsJest.importsOf(path, firstText);
    /** Whether it compiles to the same code without the rest of the program. No mutant changes that. */
    let standsAlone: boolean | undefined;
    let inlined: string[] = [];
    let accepted: string[] | undefined;

    function updateProgram(ownText: string): void {
      for (const other of new Set([...imports, ...everChanged]))
        if (other !== path) tsJest.update(other, textOf(other));
      tsJest.update(path, ownText);
    }

    function emit(text: string): { code: string } {
      if (standsAlone) return tsJest.emit(path, text, true);
      updateProgram(text);
      const output = tsJest.emit(path, text, false);
      if (standsAlone !== undefined) return output;
      standsAlone = withoutMap(output) === withoutMap(tsJest.emit(path, text, true));
      // The compiler writes the value of a const enum where it is used, and works out the members of any enum.
      const givesValues = (other: string): boolean =>
        /\benum\s/.test(text) || /\bconst\s+enum\s/.test(textOf(other));
      if (!standsAlone) inlined = imports.filter(givesValues);
      return output;
    }

    async function check(): Promise<void> {
      const inputs = [path, ...imports].map(textOf);
      if (accepted?.every((text, index) => text === inputs[index])) return;
      updateProgram(textOf(path));
      await tsJest.check(path, textOf(path));
      accepted = inputs;
    }

    return {
      transform: (job) => answering(job, () => emit(job.text)),
      inlinedText: () => inlined.map(textOf).join("\0"),
      usedBy(run) {
        for (const other of imports) run.loaded(other);
        for (const other of inlined) run.readAsText(other);
        if (tsJest.reportsOn(path)) checks.add(check);
      },
    };
  }

  return {
    begin(changed) {
      checks.clear();
      for (const path of changed) (texts.delete(path), everChanged.add(path));
    },
    moduleOf(name, job) {
      if (!modules.has(name)) {
        const tsJest = tsJestOf(job);
        modules.set(name, tsJest && typedModule(tsJest, job));
      }
      return modules.get(name);
    },
    async check() {
      for (const check of checks) await check();
    },
  };
}
