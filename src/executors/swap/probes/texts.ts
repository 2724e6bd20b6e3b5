// The sources with probes or loop guards that report by themselves.
import { ts } from "ts-morph";
import { nodeAround } from "../../../../mutators/support/syntax.ts";
import { loadEffects } from "../../../instrument/load-effects.ts";
import { findLoops, guardInsertions, type Loop } from "../../../instrument/loop-guards.ts";
import { probeInsertions, type ProbeSite, probeSite } from "../../../instrument/probe-sites.ts";
import { type Insertion, splice } from "../../../instrument/splice.ts";
import type { Mutant } from "../../../model/mutant.ts";
import { encodeText, noCheckIn, type Source } from "../../../model/source.ts";
import { parseSource } from "../../../mutants/parse.ts";
import { isInTemplate } from "../../../mutants/templates/places.ts";
import { groupBy } from "../../../util/collections.ts";
import { isComponent } from "../../../util/components.ts";
import { type Address, probeCall, probeSetup } from "./scripts.ts";

/** What the syntax says of a mutant. */
export interface Placed {
  probe: number;
  /** The probe that is hit when its file loads. A component has none, since its script runs later than its imports. */
  loadProbe?: number;
  /** Whether the edit may matter wherever its file is loaded, though its probe is not hit. */
  actsOnLoad: boolean;
  isInLoop: boolean;
}

export interface SwapTexts {
  placed(mutant: Mutant): Placed | undefined;
  hasLoops: boolean;
  probed(address: Address): Map<string, Buffer>;
  /** The files that have loops, each starting with `setup`. With a mutant, its file too. */
  guarded(setup: string, mutant?: Mutant): Map<string, Buffer>;
}

interface Prepared {
  source: Source;
  /** Of its first statement. */
  start: number;
  loadProbe?: number;
  sites: Map<number, ProbeSite>;
  loops: Loop[];
}

/** A build may check types, and the added code has none. */
function withoutTypeCheck({ file, text }: Source): Insertion[] {
  if (isComponent(file)) return [];
  return [{ ...noCheckIn(text), rank: -1 }];
}

function probedText({ source, start, loadProbe, sites }: Prepared, address: Address): string {
  const setup = probeSetup(address);
  // A component's scripts run in no one order, so there each probe brings the set-up.
  const call = (probe: number): string =>
    (loadProbe === undefined ? `${setup}&&` : "") + probeCall(address, probe);
  return splice(source.text, [
    ...withoutTypeCheck(source),
    ...(loadProbe === undefined ? [] : [{ at: start, text: `;${setup};${call(loadProbe)};`, rank: 0 }]),
    ...[...sites].flatMap(([probe, site]) => probeInsertions(site, call(probe))),
  ]);
}

function guardedText({ source, start, loops }: Prepared, setup: string, edit?: Mutant): string {
  const guards = loops.flatMap((loop) => guardInsertions(loop, source.text, edit));
  const header = [...withoutTypeCheck(source), { at: start, text: `;${setup};`, rank: 0 }];
  const isInEdit = ({ at }: Insertion): boolean => !!edit && edit.start < at && at < edit.end;
  return splice(source.text, loops.length === 0 || header.some(isInEdit) ? [] : [...header, ...guards], edit);
}

export function swapTexts(sources: ReadonlyMap<string, Source>, mutants: readonly Mutant[]): SwapTexts {
  const placed = new Map<string, Placed>();
  const files: Prepared[] = [];
  let [probeCount, loopCount] = [0, 0];

  for (const [file, all] of groupBy(mutants, (mutant) => mutant.file)) {
    const source = sources.get(file);
    // A template has no probes. Its mutants are not placed, so each gets a plain run.
    const own = all.filter((mutant) => source && !isInTemplate(source, mutant));
    if (!source || own.length === 0) continue;
    const tree = parseSource(source).compilerNode;
    const acts = loadEffects(tree);
    const loadProbe = isComponent(file) ? undefined : probeCount++;
    const [probes, sites] = [new Map<string, number>(), new Map<number, ProbeSite>()];
    for (const mutant of own) {
      const site = probeSite(tree, mutant);
      const key = Object.values(site).join();
      const probe = probes.get(key) ?? probeCount++;
      probes.set(key, probe);
      sites.set(probe, site);
      const isInLoop = !!ts.findAncestor(nodeAround(tree, mutant), (node) =>
        ts.isIterationStatement(node, false),
      );
      placed.set(mutant.checksum, { probe, loadProbe, actsOnLoad: acts(mutant), isInLoop });
    }
    const { start } = probeSite(tree, { start: 0, end: 0 });
    files.push({ source, start, loadProbe, sites, loops: findLoops(tree, () => loopCount++) });
  }

  const encoded = (some: Prepared[], textOf: (file: Prepared) => string): Map<string, Buffer> =>
    new Map(some.map((each) => [each.source.file, encodeText(textOf(each), each.source.encoding)]));

  return {
    placed: (mutant) => placed.get(mutant.checksum),
    hasLoops: loopCount > 0,
    probed: (address) => encoded(files, (each) => probedText(each, address)),
    guarded: (setup, mutant) =>
      encoded(
        files.filter(({ source, loops }) => loops.length > 0 || source.file === mutant?.file),
        (each) => guardedText(each, setup, each.source.file === mutant?.file ? mutant : undefined),
      ),
  };
}
