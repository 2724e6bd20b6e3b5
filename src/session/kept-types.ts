// Keeps the type filter's answers while only test files are saved. Few of them can be changed by that.
import { join } from "node:path";
import type { Mutant } from "../model/mutant.ts";
import type { Project } from "../model/project.ts";
import { readText } from "../model/source.ts";
import { declaresTests, isTestSupport } from "../mutants/targets/kinds.ts";
import { openTypeFilter, type TypeFilter } from "../mutants/types/filter.ts";
import type { Kept } from "../run/kept.ts";
import { orElse } from "../util/disk.ts";
import type { Save } from "./scan.ts";

export interface KeptTypes extends Pick<Kept, "openTypeFilter"> {
  noteSaves(project: Project, saves: Save[]): void;
  hasAnswer(mutant: Mutant): boolean;
}

type Answer = Awaited<ReturnType<TypeFilter["check"]>>;

const declaresForOthers = /\bdeclare\s+(global|module)\b|^\/\/\/\s*<reference\b/m;
const isModule = /^(import|export)\b|\brequire\(/m;

/** Whether the sources' types are the same with any text of this kind in the file. */
export function isSelfContainedTest(text: string): boolean {
  return declaresTests(text) && isModule.test(text) && !declaresForOthers.test(text);
}

export function keepTypes(): KeptTypes {
  /** By the mutant itself, which is another one once its file has been saved. */
  let answers = new Map<Mutant, { answer: Answer; restsOnImporters: boolean }>();

  return {
    hasAnswer: (mutant) => answers.has(mutant),
    noteSaves(project, saves) {
      const scripts = saves.filter(({ file }) => !/\.(snap|md|log)$/.test(file));
      const isTest = ({ file }: Save): boolean =>
        isTestSupport(project, file) &&
        isSelfContainedTest(orElse(() => readText(join(project.root, file)), ""));
      if (scripts.length === 0) return;
      answers = new Map(
        scripts.every(isTest) ? [...answers].filter(([, each]) => !each.restsOnImporters) : [],
      );
    },
    openTypeFilter(root, sources, log) {
      const filter = openTypeFilter(root, sources, log);
      const own = answers;
      // Without a tsconfig no checker starts, and that stays so until another file than a test is saved.
      const hasNoChecker = !filter.isWorking();
      return {
        ...filter,
        async check(mutant) {
          const known = own.get(mutant);
          if (known) return known.answer;
          const answer = await filter.check(mutant);
          if (filter.isWorking() || hasNoChecker)
            own.set(mutant, { answer, restsOnImporters: filter.restsOnImporters(mutant) });
          return answer;
        },
      };
    },
  };
}
