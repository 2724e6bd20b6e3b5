import { applyMutant, type Mutant } from "../../../model/mutant.ts";
import { encodeText, type Source } from "../../../model/source.ts";
import { parseSource } from "../../../mutants/parse.ts";
import type { Span } from "../../../mutants/tokens.ts";
import { addTo } from "../../../util/collections.ts";
import { probeGlobal } from "../../../worker/probe-target.ts";
import { infectionInsertions } from "./infection-probes.ts";
import { loadEffects } from "./load-effects.ts";
import { findLoops, guardInsertions, type Loop } from "./loop-guards.ts";
import { type Outline, outlineOf } from "./outline.ts";
import { type ProbeSite, probeSite } from "./probe-sites.ts";
import { type Insertion, splice } from "./splice.ts";

/** The texts that the warm engine puts in place of the sources. All keep every line where it was. */
export interface Texts {
  /** By file: with a probe for each mutant, for the baseline. */
  probed: Map<string, Buffer>;
  /** By file: with loop guards. This is what the unmutated files hold while mutants are tested. */
  guarded: Map<string, Buffer>;
  /** With loop guards, unless the tests read its text. */
  mutated(mutant: Mutant, exact: boolean): Buffer;
  /** By file: `guarded`, but with all these edits, which must not overlap. An edited file has no loop guards. */
  withAll(mutants: Mutant[]): Map<string, Buffer>;
  probeOf(mutant: Mutant): number;
  /** The probe that is hit only when the mutant would behave differently, if it has one. */
  infectionOf(mutant: Mutant): number | undefined;
  /** Whether it is some mutant's `probeOf`. */
  isReachProbe(probe: number): boolean;
  /** For a target, if outlines were asked for. */
  outlineOf(file: string): Outline | undefined;
  fileOf(probe: number): string;
  /** A name that the probe keeps while its file is unchanged, whatever other mutants are tested. Its number does not. */
  keyOf(probe: number): string;
  /** Every probe in the file's probed text. */
  probesOf(file: string): number[];
  /** Whether the edit may matter wherever its file is loaded, though its probe is not hit. */
  actsOnLoad(mutant: Mutant): boolean;
}

const hitOf = (probe: number): string => `globalThis.${probeGlobal}?.mutestHit(${probe})`;

/** `hit` is an expression whose value is falsy. */
export function probeInsertions(site: ProbeSite, hit: string): Insertion[] {
  switch (site.kind) {
    case "statement":
      return [{ at: site.start, text: `;${hit};`, rank: 1 }];
    case "body":
      return [{ at: site.start, text: `if(${hit}){}else `, rank: 1 }];
    case "expression":
      return [
        { at: site.start, text: `(${hit},`, rank: Number.MAX_SAFE_INTEGER - site.end },
        { at: site.end, text: ")", rank: 0 },
      ];
  }
}

export function prepareTexts(
  sources: ReadonlyMap<string, Source>,
  mutants: readonly Mutant[],
  { infection = false, outlines = false } = {},
): Texts {
  const texts = { probed: new Map<string, Buffer>(), guarded: new Map<string, Buffer>() };
  const prepared = new Map<string, { source: Source; loops: Loop[]; outline?: Outline }>();
  const probes = new Map<string, number>();
  const infections = new Map<string, number>();
  const names: { file: string; key: string }[] = [];
  const acting = new Set<string>();
  const byFile = new Map<string, Mutant[]>();
  for (const mutant of mutants) addTo(byFile, mutant.file, mutant);
  let loopCount = 0;

  function addInfection({ checksum, file, start, end, replacement }: Mutant): number {
    infections.set(checksum, names.length);
    return names.push({ file, key: [file, "infection", start, end, replacement].join(":") }) - 1;
  }

  for (const [file, source] of sources) {
    if (!byFile.has(file)) continue;
    const tree = parseSource(source).compilerNode;
    const acts = loadEffects(tree);
    const sites = new Map<string, number>();
    const insertions: Insertion[] = [];

    function probeAt(span: Span): number {
      const site = probeSite(tree, span);
      const key = [file, ...Object.values(site)].join(":");
      const probe = sites.get(key) ?? names.push({ file, key }) - 1;
      if (!sites.has(key)) insertions.push(...probeInsertions(site, hitOf(probe)));
      sites.set(key, probe);
      return probe;
    }

    for (const mutant of byFile.get(file) ?? []) {
      probes.set(mutant.checksum, probeAt(mutant));
      if (acts(mutant)) acting.add(mutant.checksum);
    }
    const outline = outlines ? outlineOf(tree, byFile.get(file) ?? [], probeAt) : undefined;
    const local = byFile.get(file)?.filter(({ checksum }) => !acting.has(checksum)) ?? [];
    if (infection) insertions.push(...infectionInsertions(file, tree, local, addInfection));
    const loops = findLoops(tree, () => loopCount++);
    const guards = loops.flatMap((loop) => guardInsertions(loop, source.text));
    prepared.set(file, { source, loops, outline });
    texts.probed.set(file, encodeText(splice(source.text, insertions), source.encoding));
    texts.guarded.set(file, encodeText(splice(source.text, guards), source.encoding));
  }

  const reachProbes = new Set(probes.values());
  return {
    ...texts,
    mutated(mutant, exact) {
      const entry = prepared.get(mutant.file);
      if (!entry) throw new Error(`The source of ${mutant.file} was not prepared.`);
      const { text, encoding } = entry.source;
      if (exact) return encodeText(applyMutant(text, mutant), encoding);
      const guards = entry.loops.flatMap((loop) => guardInsertions(loop, text, mutant));
      return encodeText(splice(text, guards, mutant), encoding);
    },
    withAll(some) {
      const all = new Map(texts.guarded);
      for (const [file, { source }] of prepared) {
        const edits = some.filter((mutant) => mutant.file === file).sort((a, b) => b.start - a.start);
        if (edits.length > 0)
          all.set(file, encodeText(edits.reduce(applyMutant, source.text), source.encoding));
      }
      return all;
    },
    probeOf: (mutant) => probes.get(mutant.checksum) ?? -1,
    infectionOf: (mutant) => infections.get(mutant.checksum),
    isReachProbe: (probe) => reachProbes.has(probe),
    outlineOf: (file) => prepared.get(file)?.outline,
    fileOf: (probe) => names[probe]?.file ?? "",
    keyOf: (probe) => names[probe]?.key ?? "",
    probesOf: (file) => names.flatMap((name, probe) => (name.file === file ? [probe] : [])),
    actsOnLoad: (mutant) => acting.has(mutant.checksum),
  };
}
