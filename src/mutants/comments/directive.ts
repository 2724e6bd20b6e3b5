/** What a comment asks for. */
export interface Directive {
  disables: boolean;
  reach: "next-line" | "func" | "rest";
  /** Names, or prefixes with `*`. */
  mutators: string[];
  reason?: string;
}

/** Reads `mutest-disable-next-line a/b, c/* -- why` and its relatives. */
export function readDirective(comment: string): Directive | undefined {
  const match = /^mutest-(?:enable|(disable)(?:-(next-line|func))?)(?=\s|$)(.*)/.exec(comment);
  if (!match) return undefined;
  const [, disable, reach = "rest", rest = ""] = match;
  const dashes = rest.search(/\s--/);
  const names = (dashes === -1 ? rest : rest.slice(0, dashes)).split(/[\s,]+/).filter(Boolean);
  return {
    disables: disable !== undefined,
    reach: reach as Directive["reach"],
    mutators: names.length > 0 ? names : ["*"],
    reason: dashes === -1 ? undefined : rest.slice(dashes).replace(/^\s-+/, "").trim(),
  };
}
