import type { Edit } from "../../model/mutator.ts";
import { entitiesIn } from "./entities.ts";
import type { Slot, Template } from "./slot.ts";
import type { StandIn } from "./stand-in.ts";

/** Turns an edit of the stand-in into one of the file, spelt so that the markup around it stays as it is. */
export function writeBack(edit: Edit, part: StandIn, file: string, framework: Template["framework"]): Edit {
  const { slot, offsets, names } = part;
  const [start, end] = [offsets[edit.start - part.start]!, offsets[edit.end - part.start]!];
  const spelt = framework === "svelte" ? edit.text : forHtml({ start, end, text: edit.text }, slot, file);
  const text = names.reduce(
    (code, name) => code.replaceAll(name.code, () => file.slice(name.start, name.end)),
    spelt,
  );
  const around = (before: string, after: string): string =>
    before + file.slice(slot.start, start) + text + file.slice(end, slot.end) + after;

  const { frame } = slot;
  if (frame) return { start: frame.start, end: frame.end, text: around(frame.before, frame.after) };
  // To Svelte, `{/` ends a block.
  if (framework === "svelte" && around("", "").startsWith("/"))
    return { start: slot.start, end: slot.end, text: around("(", ")") };
  return { start, end, text };
}

function forHtml({ start, end, text }: Edit, slot: Slot, file: string): string {
  const original = file.slice(slot.start, slot.end);
  // `&not` is an entity, and `<b` a tag.
  const apart = text.replace(/(&|<)([a-z]\w*)/gi, (all: string, sign: string, word: string) =>
    original.includes(all) || original.includes(`;${word}`) ? all : `${sign} ${word}`,
  );
  const { quote } = slot;
  if (quote === undefined) {
    // `}}` ends an interpolation.
    const [before, after] = [start > slot.start ? file[start - 1] : " ", end < slot.end ? file[end] : " "];
    return `${before}${apart}${after}`.replace(/\}(?=\})/g, "} ").slice(1, -1);
  }
  const [other, entity] = quote === '"' ? ["'", "&quot;"] : ['"', "&#39;"];
  const maySwap = !apart.includes(other) && entitiesIn(file, slot).length === 0;
  return apart.replaceAll(quote, maySwap ? other : entity);
}
