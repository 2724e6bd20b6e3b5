import { readText } from "../model/source.ts";
import { messageOf, usageError } from "../util/errors.ts";

/** The checksums of a blacklist file, in lower case. */
export function readBlacklist(path: string): Set<string> {
  const checksums = new Set<string>();
  for (const [index, line] of readLines(path).entries()) {
    const entry = entryOf(line);
    if (entry === "") continue;
    if (!holdsChecksum(line)) {
      const shown = JSON.stringify(entry.length > 60 ? `${entry.slice(0, 60)}…` : entry);
      throw usageError(
        `${path}:${index + 1}: ${shown} is not a checksum. ` +
          "Write all 32 hex digits, one checksum a line, and start a comment with #.",
      );
    }
    checksums.add(entry.toLowerCase());
  }
  return checksums;
}

export function holdsChecksum(line: string): boolean {
  return /^[\da-f]{32}$/i.test(entryOf(line));
}

function entryOf(line: string): string {
  return line.split("#", 1)[0]!.trim();
}

function readLines(path: string): string[] {
  try {
    return readText(path).split(/\r\n?|\n/);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw usageError(
      isMissing
        ? `The blacklist ${path} does not exist. Check the path, or make one with --write-blacklist.`
        : `The blacklist ${path} cannot be read: ${messageOf(error)}`,
    );
  }
}
