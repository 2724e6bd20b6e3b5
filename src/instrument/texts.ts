import type { ts } from "ts-morph";
import { applyMutant, type Mutant } from "../model/mutant.ts";
import { encodeText, type Source } from "../model/source.ts";
import { parseSource } from "../mutants/parse.ts";
import { isInTemplate } from "../mutants/templates/places.ts";
import type { Span } from "../mutants/tokens.ts";
import type { EditedFile, Switch } from "../runtime/core/protocol.ts";
import { groupBy } from "../util/collections.ts";
import type { ActsIn, InertImports } from "./inert-modules.ts";
import { changesReadText, droppedImports } from "./load-effects.ts";
import { findLoops, guardInsertions, type Loop, progressReads } from "./loop-guards.ts";
import { type Outline, outlineOf } from "./outline.ts";
import { probeInsertions, probeSite } from "./probe-sites.ts";
import { type Insertion, splice } from "./splice.ts";
import { isReadByCompiler } from "./switch-sites.ts";
import { compileSwitches, hitting, isSwitchedOn, type Switched } from "./switches.ts";

/** Where a mutant is among the probes and switches. */
export interface Placed extends Pick<Switched, "differs"> {
  /** It is hit wherever a test reaches the mutant. */
  probe: number;
  /** Undefined for an edit that needs its real text. */
  switch?: Switch;
  /** Whether the edit may matter wherever its file is loaded, though its probe is not hit. */
  actsOnLoad: boolean;
  /** Its probe is then in no text, and every test that loads or reads its file reaches it. */
  inTemplate?: boolean;
  /** Set when it does so only in some units. It needs its real text there. */
  actsIn?: ActsIn;
  /** The built files that have its switch in them. */
  builtInto?: string[];
}

export interface Edited extends EditedFile {
  /** Its file, and any that are built from that. */
  texts: Map<string, Buffer>;
}

/** The texts that the warm engine puts in place of the sources. */
export interface Texts {
  /** By file: with probes, loop guards, and its mutants behind switches. */
  instrumented: Map<string, Buffer>;
  originals: Map<string, Buffer>;
  /** The mutant's real text. It has loop guards, unless it must be `exact`. */
  edited(mutant: Mutant, exact: boolean): Edited;
  placed(mutant: Mutant): Placed;
  /** For a target, if outlines were asked for. */
  outlineOf(file: string): Outline | undefined;
  /** A name that the probe keeps while its file is unchanged, whatever other mutants are tested. Its number does not. */
  keyOf(probe: number): string;
  /** Every probe in the file's instrumented text. */
  probesOf(file: string): number[];
}

interface Prepared {
  source: Source;
  loops: Loop[];
  probes: EditedFile["probes"];
  outline?: Outline;
}

/** Guards for the loops that lie within a span, and the edit. The result is that span's text. */
function guardedCopy(
  { source: { text }, loops }: Pick<Prepared, "source" | "loops">,
  span: Span,
  edit: Mutant,
): string {
  const inside = loops.filter(({ start, body }) => span.start <= start && body.end <= span.end);
  const guards = inside.flatMap((loop) => guardInsertions(loop, text, edit));
  const from = <Each extends { start: number; end: number }>(each: Each): Each => ({
    ...each,
    start: each.start - span.start,
    end: each.end - span.start,
  });
  const moved = guards.map((guard) => ({ ...guard, at: guard.at - span.start }));
  return splice(text.slice(span.start, span.end), moved, from(edit));
}

/** A guard whose reads follow the switch that is on. */
function switchedGuard(
  loop: Loop,
  text: string,
  switches: Map<Mutant, number>,
  isWired: boolean,
): Insertion[] {
  const usual = progressReads(loop, text);
  const sides = loop.comparisons.flat();
  const cases = [...switches].flatMap(([edit, id]) => {
    if (!sides.some((side) => side && edit.start <= side.end && side.start <= edit.end)) return [];
    const reads = progressReads(loop, text, edit);
    return reads === usual ? [] : `if(${isSwitchedOn(id, isWired)}){${reads}}else `;
  });
  return guardInsertions(loop, text, undefined, `${cases.join("")}{${usual}}`);
}

interface TextOptions {
  outlines?: boolean;
  inertImports?: InertImports;
  /** Set when they go through a build. */
  isWired?: boolean;
}

export function prepareTexts(
  sources: ReadonlyMap<string, Source>,
  mutants: readonly Mutant[],
  { outlines = false, inertImports, isWired = false }: TextOptions = {},
): Texts {
  const [instrumented, originals] = [new Map<string, Buffer>(), new Map<string, Buffer>()];
  const prepared = new Map<string, Prepared>();
  const placed = new Map<string, Placed & { replacement: string }>();
  const keys: string[] = [];
  let [loopCount, switchCount] = [0, 0];

  function prepare(source: Source, tree: ts.SourceFile, own: Mutant[]): Prepared {
    const { file, text, encoding } = source;
    const firstProbe = keys.length;
    const addProbe = (key: (string | number)[]): number => keys.push([file, ...key].join(":")) - 1;
    const sites = new Map<string, number>();
    const insertions: Insertion[] = [];

    function probeAt(span: Span): number {
      const site = probeSite(tree, span);
      const key = Object.values(site).join(":");
      const probe = sites.get(key) ?? addProbe([key]);
      if (!sites.has(key)) insertions.push(...probeInsertions(site, hitting(probe)));
      sites.set(key, probe);
      return probe;
    }

    const droppedBy = droppedImports(tree);
    const reached = own.map((mutant) => {
      if (isInTemplate(source, mutant))
        return { mutant, probe: addProbe(["template", mutant.start]), actsOnLoad: true, inTemplate: true };
      const dropped = droppedBy(mutant);
      const actsIn = dropped.length > 0 ? inertImports?.(file, dropped) : undefined;
      const actsOnLoad = changesReadText(tree, mutant) || (dropped.length > 0 && !actsIn);
      return { mutant, probe: probeAt(mutant), actsOnLoad, actsIn };
    });
    const outline = outlines ? outlineOf(tree, own, probeAt, text) : undefined;
    const loops = findLoops(tree, () => loopCount++);
    const switches = new Map<Mutant, number>();
    const local = isReadByCompiler(source)
      ? []
      : reached.flatMap((each) => (each.actsOnLoad ? [] : each.mutant));
    const compiled = compileSwitches(tree, local, {
      addProbe,
      isWired,
      addSwitch: (edit) => (switches.set(edit, switchCount), switchCount++),
      guardedCopy: (span, edit) => guardedCopy({ source, loops }, span, edit),
    });
    for (const { mutant, ...facts } of reached) {
      const { switch: numbers, differs } = compiled.switched.get(mutant) ?? {};
      const { replacement } = mutant;
      placed.set(mutant.checksum, {
        ...facts,
        differs,
        switch: numbers && { file, ...numbers },
        replacement,
      });
    }
    const guards = loops.flatMap((loop) => switchedGuard(loop, text, switches, isWired));
    instrumented.set(
      file,
      encodeText(splice(text, [...guards, ...insertions, ...compiled.insertions]), encoding),
    );
    originals.set(file, encodeText(text, encoding));
    return { source, loops, outline, probes: [firstProbe, keys.length] };
  }

  const byFile = groupBy(mutants, ({ file }) => file);
  for (const [file, source] of sources) {
    const own = byFile.get(file);
    if (own) prepared.set(file, prepare(source, parseSource(source).compilerNode, own));
  }

  function preparedFor({ file }: Mutant): Prepared {
    const entry = prepared.get(file);
    if (!entry) throw new Error(`The source of ${file} was not prepared.`);
    return entry;
  }

  return {
    instrumented,
    originals,
    edited(mutant, exact) {
      const entry = preparedFor(mutant);
      const { text, encoding } = entry.source;
      const edited = exact
        ? applyMutant(text, mutant)
        : guardedCopy(entry, { start: 0, end: text.length }, mutant);
      return {
        file: mutant.file,
        probes: entry.probes,
        texts: new Map([[mutant.file, encodeText(edited, encoding)]]),
      };
    },
    placed(mutant) {
      const entry = placed.get(mutant.checksum);
      if (!entry) return { probe: -1, actsOnLoad: false };
      const { replacement, differs, switch: own, ...place } = entry;
      // A canary has a mutant's checksum and place, and a text of its own.
      return replacement === mutant.replacement ? { ...place, differs, switch: own } : place;
    },
    outlineOf: (file) => prepared.get(file)?.outline,
    keyOf: (probe) => keys[probe] ?? "",
    probesOf(file) {
      const [from, to] = prepared.get(file)?.probes ?? [0, 0];
      return Array.from({ length: to - from }, (_, at) => from + at);
    },
  };
}
