import { distance } from "fastest-levenshtein";

/** A sentence, with a space before it, that offers the name which `typed` is a slip for. Empty when none is near. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const [nearest] = names
    .map((name) => ({ name, edits: distance(plain(typed), plain(name)) }))
    .sort((a, b) => a.edits - b.edits);
  const limit = Math.min(3, Math.ceil(typed.length / 3));
  return nearest && nearest.edits <= limit ? ` Did you mean "${nearest.name}"?` : "";
}
