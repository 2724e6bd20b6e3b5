// A test that never calls a function cannot be affected by what is in it. An outline is a file without such bodies.
import { ts } from "ts-morph";
import type { Span } from "../mutants/tokens.ts";
import { loadSummary } from "./load-effects.ts";

export interface Outline {
  /** For each outermost function in turn, the probe that is hit as it starts. */
  entries: number[];
  /** The file's text with the bodies of only these functions, given by their places in `entries`. */
  textWith(called: number[]): string;
  /** Whether a test that calls only these can hit a mutant's probe. */
  hasMutantsIn(called: number[]): boolean;
}

function outermostBodies(file: ts.SourceFile): Span[] {
  const bodies: Span[] = [];
  file.forEachChild(function visit(node): void {
    const { body } = ts.isFunctionLike(node) ? (node as ts.FunctionLikeDeclaration) : {};
    if (body) bodies.push({ start: body.getStart(), end: body.end });
    else node.forEachChild(visit);
  });
  return bodies;
}

/** `spans` are those of the mutants. `text` has the markup of a component, which decides what is called. */
export function outlineOf(
  file: ts.SourceFile,
  spans: Span[],
  probeAt: (body: Span) => number,
  text: string = file.text,
): Outline {
  const bodies = outermostBodies(file);
  const summary = loadSummary(file);
  const uncalled = (called: number[]): Span[] => bodies.filter((_, place) => !called.includes(place));
  return {
    entries: bodies.map(probeAt),
    textWith(called) {
      const cuts = uncalled(called);
      const kept = [{ end: 0 }, ...cuts].map(({ end }, place) => text.slice(end, cuts[place]?.start));
      return [summary, ...kept].join("\0");
    },
    hasMutantsIn(called) {
      const cuts = uncalled(called);
      return spans.some((span) => !cuts.some(({ start, end }) => start <= span.start && span.end <= end));
    },
  };
}
