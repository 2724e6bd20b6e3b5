// Mutators and noise filters read TypeScript. So each expression of a template is put in a statement that gives it the
// same meaning, and those make up a source of their own. Checksums rest on the form of these statements.
import { ts } from "ts-morph";
import { HANDLER_CALL, LIST_CALL } from "../../../mutators/support/templates.ts";
import type { Source } from "../../model/source.ts";
import { syntaxErrors } from "../load.ts";
import type { Span } from "../tokens.ts";
import { entitiesIn, type Substitute, substituted } from "./entities.ts";
import type { Slot, Template } from "./slot.ts";

/** A slot's code, with its span in the stand-in. */
export interface StandIn extends Span {
  slot: Slot;
  /** For each character of the code and for its end: the offset in the file. */
  offsets: number[];
  /** The names that stand for its opaque parts. */
  names: Substitute[];
}

export const OPAQUE = "mutest$opaque";

function statementAround({ role, name = "", key }: Slot): [before: string, after: string] {
  const attribute = name.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
  if (key !== undefined) {
    const head = `<_ ${attribute}={{${JSON.stringify(key)}: `;
    return role === "condition" ? [`${head}() => { if (`, "){}}}} />"] : [head, "}} />"];
  }
  if (role === "condition") return ["if (", `) _${attribute}`];
  if (role === "list") return [`${LIST_CALL}(`, ")"];
  if (role === "handler") return [`_${attribute} = ${HANDLER_CALL}(`, ")"];
  return [`<_ ${attribute}={`, "} />"];
}

function nameFor(text: string, { start, end }: Span): Substitute {
  const words = text.slice(start, end).replace(/\s/g, "").replaceAll('"', "'");
  return { start, end, code: `${OPAQUE}${Buffer.from(words).toString("hex")}$` };
}

function parses(statement: string): boolean {
  return syntaxErrors(ts.createSourceFile("a.tsx", statement, ts.ScriptTarget.Latest)).length === 0;
}

export function standInFor({ file, text }: Source, { framework, slots }: Template): [Source, StandIn[]] {
  let program = "";
  const parts = slots.flatMap((slot): StandIn[] => {
    if (slot.role === "fixed") return [];
    const [before, after] = statementAround(slot);
    let names = (slot.opaque ?? []).map((span) => nameFor(text, span));
    let own = substituted(text, slot, framework === "vue" ? entitiesIn(text, slot) : names);
    // The line break ends a comment.
    if (!parses(`${before}${own.code}\n${after}`)) {
      // Such as a handler of several statements.
      names = [nameFor(text, slot)];
      own = substituted(text, slot, names);
    }
    const start = program.length + before.length;
    program += `${before}${own.code}\n${after};\n`;
    return [{ slot, start, end: start + own.code.length, offsets: own.offsets, names }];
  });
  return [{ file: `${file}#template.tsx`, text: program, encoding: "utf8" }, parts];
}
