// Parses and mutates a file again only when it has been saved.
import type { Target } from "../model/target.ts";
import { type Collection, collectMutants } from "../mutants/collect/collect.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import type { Kept } from "../run/kept.ts";
import { groupBy } from "../util/collections.ts";
import type { Save } from "./scan.ts";

export interface KeptMutants extends Pick<Kept, "collectMutants"> {
  noteSaves(saves: Save[]): void;
  forget(): void;
}

function byFile({ sources, mutants, ignored, problems }: Collection): (file: string) => Collection {
  const index = <Item extends { file: string }>(items: Item[]): ((file: string) => Item[]) => {
    const groups = groupBy(items, ({ file }) => file);
    return (file) => groups.get(file) ?? [];
  };
  const of = {
    sources: index(sources),
    mutants: index(mutants),
    ignored: index(ignored),
    problems: index(problems),
  };
  return (file) => ({
    sources: of.sources(file),
    mutants: of.mutants(file),
    ignored: of.ignored(file),
    problems: of.problems(file),
  });
}

export function keepMutants(): KeptMutants {
  const known = new Map<string, Collection & { key: string }>();

  return {
    forget: () => known.clear(),
    noteSaves(saves) {
      // Any other file may be a blacklist, or say what is generated.
      if (!saves.every(({ file }) => isSourceName(file) || file.endsWith(".snap"))) known.clear();
      for (const { file } of saves) known.delete(file);
    },
    collectMutants(root, targets, options, log) {
      const keyOf = ({ lines }: Target): string => JSON.stringify([lines, options.enable, options.disable]);
      const missing = targets.filter((target) => known.get(target.file)?.key !== keyOf(target));
      if (missing.length > 0) {
        // Named targets tell it that it sees only a part of the project.
        const named = missing.length < targets.length ? missing.map(({ file }) => file) : options.targets;
        const collected = byFile(collectMutants(root, missing, { ...options, targets: named }, log));
        for (const target of missing)
          known.set(target.file, { ...collected(target.file), key: keyOf(target) });
      }
      const parts = targets.flatMap(({ file }) => known.get(file) ?? []);
      return {
        sources: parts.flatMap(({ sources }) => sources),
        mutants: parts.flatMap(({ mutants }) => mutants),
        ignored: parts.flatMap(({ ignored }) => ignored),
        problems: parts.flatMap(({ problems }) => problems),
      };
    },
  };
}
