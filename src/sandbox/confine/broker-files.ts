// Rules on the calls that change files. A package's files are hard links to the user's, so one is first replaced by a
// copy: no file that a process can change is the user's too.
import { chownSync, lstatSync, renameSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";
import type { Ledger, RuleOn } from "../../runtime/guard/bounds.ts";
import { copyFile } from "../../util/copy-file.ts";
import { orElse, statOf } from "../../util/disk.ts";
import { remove } from "../../util/files.ts";
import { type Answer, type Call, pathFor, textAt } from "./call.ts";
import type { Operand } from "./file-calls.ts";

const identityOf = ({ dev, ino, birthtimeMs }: Stats): string => `${dev} ${ino} ${birthtimeMs}`;

function unshare(path: string, { mtimeMs, uid, gid }: Stats): void {
  const copy = join(dirname(path), ".mutest-copy");
  remove(copy);
  copyFile(path, copy, mtimeMs);
  orElse(() => chownSync(copy, uid, gid), undefined);
  renameSync(copy, path);
}

export function ruleOnFiles(
  ledger: Ledger,
  ruleOn: RuleOn,
  onWrite: (path: string) => void,
): (call: Call, operands: Operand[]) => Answer {
  /** The files to which the tests themselves have given a second name. */
  const linkedByTests = new Set<string>();

  function rule(call: Call, { kind, follows, isLinked, ...places }: Operand): Answer {
    const text = places.path === undefined ? "" : textAt(call, call.words[places.path] ?? 0);
    const dir = places.dir === undefined ? undefined : call.ints[places.dir];
    if (text === "" && (dir === undefined || kind !== "attributes")) return "ENOENT";
    const path = pathFor(call, text, dir);
    const ruling = ruleOn({ path, kind, follows: follows || text === "", pid: call.pid });
    if ("done" in ruling) return "done";
    // A program that cannot link a file copies it.
    if ("error" in ruling) return isLinked && ruling.error === "EACCES" ? "EXDEV" : ruling.error;

    const { real } = ruling;
    // Making a folder that is there already changes nothing.
    if (kind !== "enter" && !(kind === "mkdir" && statOf(real))) onWrite(real);
    const stats = kind === "bytes" || kind === "attributes" ? statOf(real) : undefined;
    if (!stats?.isFile()) return undefined;
    if (stats.nlink > 1 && !linkedByTests.has(identityOf(stats))) {
      // An open file stays the user's, whatever takes over its name.
      const isOpen = text === "" || /^\/*(proc|dev)\/(.*\/)?(fd\/\d+|std\w+)$/.test(text);
      if (isOpen) return (ledger.refuse("change", real), "EACCES");
      unshare(real, stats);
    }
    if (isLinked) linkedByTests.add(identityOf(lstatSync(real)));
    return undefined;
  }

  return (call, operands) => {
    for (const operand of operands) {
      const answer = rule(call, operand);
      if (answer !== undefined && operand.kind !== "enter") return answer;
    }
    return undefined;
  };
}
