// Where there is no broker, the guard puts the writes of `node:fs` to the same rule.
import type { Bounds, GuardTools, RuleOn, Write } from "./bounds.ts" with { "resolution-mode": "import" };

/** By function: which argument it changes, and how. */
const WRITES: [name: string, place: number, kind: Write["kind"]][] = [
  ["writeFile", 0, "bytes"],
  ["appendFile", 0, "bytes"],
  ["truncate", 0, "bytes"],
  ["copyFile", 1, "bytes"],
  ["cp", 1, "bytes"],
  ["chmod", 0, "attributes"],
  ["chown", 0, "attributes"],
  ["utimes", 0, "attributes"],
  ["mkdir", 0, "mkdir"],
  ["link", 1, "create"],
  ["symlink", 1, "create"],
  ["rm", 0, "remove"],
  ["rmdir", 0, "remove"],
  ["unlink", 0, "remove"],
  ["rename", 0, "remove"],
  ["rename", 1, "replace"],
];

module.exports = function guardWrites(
  { bounds }: { bounds: Bounds },
  { beforeFs, pathIn, opensForWriting }: GuardTools,
): void {
  const ruleOn: RuleOn = require("./writes.cjs")(bounds, require("./ledger.cjs")(bounds), false);
  let isRuling = false;

  function write(path: string | undefined, kind: Write["kind"], makesFolders = false): void {
    if (path === undefined || isRuling) return;
    isRuling = true;
    const ruling = ruleOn({ path, kind, follows: kind === "bytes" || kind === "attributes", makesFolders });
    isRuling = false;
    // The call meets any other error by itself.
    if (!("error" in ruling) || ruling.error !== "EACCES") return;
    throw Object.assign(new Error(`EACCES: mutest does not let a test change ${path}`), { code: "EACCES" });
  }

  for (const [name, place, kind] of WRITES)
    beforeFs(name, (args) => write(pathIn(args[place]), kind, name === "mkdir" || name === "cp"));
  beforeFs("mkdtemp", ([prefix]) => write(pathIn(`${prefix}${process.hrtime.bigint()}`), "mkdir"));
  beforeFs("open", ([path, flags]) => opensForWriting(flags) && write(pathIn(path), "bytes"));
};
