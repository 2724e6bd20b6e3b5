// Text that makes each loop count its iterations, so that an endless one is caught in milliseconds.

import { ts } from "ts-morph";
import { applyMutant, type Mutant } from "../model/mutant.ts";
import type { Span } from "../mutants/tokens.ts";
import { operandsFrom } from "../runtime/probes/loop-watch.ts";
import { loopStride, probeGlobal } from "../runtime/probes/names.ts";
import { type Progress, progressOf } from "./loop-progress.ts";
import type { Insertion } from "./splice.ts";

type Edit = Pick<Mutant, "start" | "end" | "replacement">;

export interface Loop extends Progress {
  id: number;
  /** Before its labels. */
  start: number;
  body: Span;
}

export function findLoops(file: ts.SourceFile, nextId: () => number): Loop[] {
  const loops: Loop[] = [];
  (function visit(node: ts.Node): void {
    if (ts.isIterationStatement(node, false) && !ts.isForInStatement(node)) {
      let outermost: ts.Node = node;
      while (ts.isLabeledStatement(outermost.parent) && outermost.parent.label.text !== "$")
        outermost = outermost.parent;
      loops.push({
        id: nextId(),
        start: outermost.getStart(),
        body: { start: node.statement.getStart(), end: node.statement.end },
        ...progressOf(node),
      });
    }
    node.forEachChild(visit);
  })(file);
  return loops;
}

const [operands, variables] = ["__mutestOperands", "__mutestVariables"];
const counterOf = ({ id }: Loop): string => `__mutestN${id}`;

/** Statements that read what shows the loop's progress. An edit may change which expressions do. */
export function progressReads(loop: Loop, text: string, edit?: Edit): string {
  function print(side: Span | undefined): string {
    if (!side) return "0";
    const edited =
      edit && edit.start >= side.start && edit.end <= side.end && !edit.replacement.includes("\n");
    if (!edited) return text.slice(side.start, side.end);
    return applyMutant(text, edit).slice(
      side.start,
      side.end + edit.replacement.length - (edit.end - edit.start),
    );
  }

  /** Whether the loop may now compare something else in place of this side, which the guard then does not see. */
  function isRewritten(side: Span | undefined): boolean {
    if (!edit || !side || edit.end <= side.start || side.end <= edit.start) return false;
    if (edit.start >= side.start && edit.end <= side.end) return edit.replacement.includes("\n");
    const comparesAgain = /[<>]|[=!]=/.test(edit.replacement);
    return comparesAgain && !edit.replacement.includes(text.slice(side.start, side.end));
  }

  const reads = [
    ...loop.comparisons.map(
      ([left, right], at) =>
        `${operands}[${2 * at}]=(${print(left)});${operands}[${2 * at + 1}]=(${print(right)})`,
    ),
    // The count stands for progress that cannot be read, since it never repeats.
    ...((loop.comparisons.flat().some(isRewritten) ? undefined : loop.variables) ?? [counterOf(loop)]).map(
      (variable) => `${variables}.push(${variable})`,
    ),
  ];
  return reads.map((read) => `try{${read}}catch{}`).join("");
}

/**
 * The counter lives in a one-pass loop around the real one, so that each pass of the real one starts from zero.
 * A loop that the edit cuts through gets no guard. The watchdog catches it instead.
 */
export function guardInsertions(
  loop: Loop,
  text: string,
  edit?: Edit,
  reads = progressReads(loop, text, edit),
): Insertion[] {
  const { id, start, body } = loop;
  if (edit && [start, body.start, body.end].some((at) => edit.start < at && at < edit.end)) return [];
  if (edit && edit.start <= start && edit.end >= body.end) return [];
  const count = counterOf(loop);
  const report =
    `const ${operands}=[],${variables}=[];if(${count}>=${operandsFrom}){${reads}}` +
    `globalThis.${probeGlobal}?.mutestLoop(${id},${count},${operands},${variables})`;
  return [
    { at: start, text: `for(let ${count}=0;${count}>=0;${count}=-1)`, rank: 2 },
    { at: body.start, text: `{if(++${count}%${loopStride}===0){${report}}`, rank: 1 },
    { at: body.end, text: "}", rank: -body.start },
  ];
}
