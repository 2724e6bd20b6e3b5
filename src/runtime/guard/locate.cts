// Follows a path as the kernel would, and tells which links lay on the way.
import type { Location, Write } from "./bounds.ts" with { "resolution-mode": "import" };

const { lstatSync, readlinkSync }: typeof import("node:fs") = require("node:fs");
const { dirname, isAbsolute, join, parse, sep }: typeof import("node:path") = require("node:path");

const MOST_LINKS = 40;

const namesIn = (path: string): string[] =>
  path
    .slice(parse(path).root.length)
    .split(sep === "/" ? "/" : /[\\/]/)
    .filter((name) => name !== "" && name !== ".");

/** Throws the system's error for a path that cannot be followed. */
module.exports = function locate({ path, follows, pid }: Write): Location {
  const [left, links]: [string[], string[]] = [namesIn(path), []];
  const followsLast = follows || /\/\.?$/.test(path);
  let real = parse(path).root;
  for (let name = left.shift(); name !== undefined; name = left.shift()) {
    const isSelf = pid !== undefined && real === "/proc" && (name === "self" || name === "thread-self");
    const next = name === ".." ? dirname(real) : join(real, isSelf ? String(pid) : name);
    const stats = lstatSync(next, { throwIfNoEntry: false });
    if (!stats) return { real: next, links, lacksFolder: left.length > 0 };
    if (!stats.isSymbolicLink() || (left.length === 0 && !followsLast)) {
      if (left.length === 0) return { real: next, stats, links, lacksFolder: false };
      real = next;
      continue;
    }
    if (links.push(next) > MOST_LINKS) throw Object.assign(new Error("Too many links."), { code: "ELOOP" });
    const target = readlinkSync(next);
    // An open file may have no path: a pipe, a socket, or one that has been deleted.
    if (next.startsWith("/proc/") && /^\w+:| \(deleted\)$/.test(target))
      return { real: next, stats, links, lacksFolder: left.length > 0 };
    if (isAbsolute(target)) real = parse(target).root;
    left.unshift(...namesIn(target));
  }
  return { real, stats: lstatSync(real), links, lacksFolder: false };
};
