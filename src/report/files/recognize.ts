// Tells mutest's own files from the user's by what they hold. Names say nothing: a report may be called index.html.
import { closeSync, openSync, readSync } from "node:fs";
import { basename } from "node:path";
import * as v from "valibot";
import { decodeText } from "../../model/source.ts";
import { holdsChecksum } from "../../mutants/blacklist.ts";
import { orElse } from "../../util/disk.ts";

const START_BYTES = 4 << 20;

/** How each format begins in every release, less all white space, which a formatter or an editor may change. */
const openings = [
  /^\{"schemaVersion":"\d+","framework":\{"name":"mutest"/,
  /^\{"\$schema":"[^"]*","version":"[\d.]+","runs":\[\{"tool":\{"driver":\{"name":"mutest"/,
  /^\{"type":"(mutant|score|stopped)","version":\d+,"(checksum|score|done)":/,
  /^<!doctypehtml>.{0,1000}<title>mutest<\/title>.{0,1000}Theviewerismutation-testing-elements/i,
  // Markdown invites notes of one's own, so it must also end as a report does.
  /^##Mutationscore:([\d.]+%|n\/a).*Themutationscoreis[\d.]+\([^()]*\)$/,
];

const mutest = v.object({ name: v.literal("mutest") });
/** For the JSON formats after a tool has sorted their keys. */
const reordered = v.union([
  v.object({ schemaVersion: v.string(), framework: mutest, files: v.object({}) }),
  v.object({ runs: v.strictTuple([v.object({ tool: v.object({ driver: mutest }) })]) }),
]);

/** Whether the file is blank, or a report in any of mutest's formats. */
export function holdsOnlyReport(path: string): boolean {
  const { text, isWhole } = startOf(path);
  const bare = text.replace(/\s+/g, "");
  if (bare === "") return isWhole;
  if (openings.some((opening) => opening.test(bare))) return true;
  return isWhole && orElse(() => v.is(reordered, JSON.parse(text)), false);
}

/** Whether the file is blank, or starts as a blacklist. `known` are the blacklists that the run reads. */
export function startsAsBlacklist(path: string, known: string[]): boolean {
  const { text, isWhole } = startOf(path);
  const lines = text.split(/\r\n?|\n/);
  if (!isWhole) lines.pop();
  const entries = lines.map((line) => line.trim()).filter(Boolean);
  if (entries.length === 0) return isWhole;
  const first = entries.find((line) => !line.startsWith("#"));
  if (first !== undefined) return holdsChecksum(first);
  // A README of one heading reads as a comment too, so only the name can tell.
  return known.includes(path) || /blacklist|\.txt$|^[^.]+$/i.test(basename(path));
}

function startOf(path: string): { text: string; isWhole: boolean } {
  const bytes = Buffer.allocUnsafe(START_BYTES);
  const descriptor = openSync(path, "r");
  try {
    const length = readSync(descriptor, bytes);
    // UTF-8 that is cut inside a character is read as Latin-1, with its byte-order mark.
    const text = decodeText(bytes.subarray(0, length)).text.replace(/^\xEF\xBB\xBF/, "");
    return { text, isWhole: length < START_BYTES };
  } finally {
    closeSync(descriptor);
  }
}
