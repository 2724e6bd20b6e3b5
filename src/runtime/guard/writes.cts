// The one rule for writes: whatever is not allowed is refused.
import type { Bounds, Copying, Ledger, Loans, Location, RuleOn, Ruling, Write } from "./bounds.ts" with {
  "resolution-mode": "import",
};

const { accessSync, constants, mkdirSync, statSync }: typeof import("node:fs") = require("node:fs");
const { dirname, sep }: typeof import("node:path") = require("node:path");
const { copyUp }: Copying = require("./copying.cjs");
const locate: (write: Write) => Location = require("./locate.cjs");
const openLoans: (bounds: Bounds, ledger: Ledger, seesAll: boolean) => Loans = require("./loans.cjs");

/** What is written to these is not kept. */
const DEVICE =
  /^\/dev\/(null|zero|full|u?random|tty|ptmx|ttys\d+|(pts|dri|fd)\/.+|nvidia.*)$|^\/proc\/\d+\/(task\/\d+\/)?(attr\/)?(?!exe$)\w+$|^\\\\[.?]\\/;
const OPEN_FILE = /^\/proc\/\d+\/(task\/\d+\/)?fd\/\d+$/;

/** On Windows `c:` is `C:`, and editors and shells differ on which they give. */
const folded = (path: string): string => (sep === "/" ? path : path.toLowerCase());
const isInAny = (dirs: string[], path: string): boolean =>
  dirs.some((dir) => folded(path + sep).startsWith(folded(dir.endsWith(sep) ? dir : dir + sep)));

/** Whether the call will fail, or change nothing, wherever its path leads. */
function isIdle({ kind }: Write, { real, stats }: Location): boolean {
  if (!stats) return kind === "remove" || kind === "attributes" || kind === "enter";
  if (kind === "create" || kind === "mkdir" || kind === "enter") return true;
  if (kind === "bytes" && DEVICE.test(real)) return true;
  // A deleted file may live on under another name.
  return OPEN_FILE.test(real) && (!statSync(real).isFile() || statSync(real).nlink === 0);
}

function copiedUp(link: string): boolean {
  try {
    return (copyUp(link), true);
  } catch {
    return false;
  }
}

/** `seesAll` says that every write of every program is put to it. */
module.exports = function ruleOnWrites(bounds: Bounds, ledger: Ledger, seesAll: boolean): RuleOn {
  const { own, allowed, mirrors, homes, logs } = bounds;
  const loans = openLoans(bounds, ledger, seesAll);

  /** An own folder itself must stay as it is, since the kernel's rules hold on to it. */
  function isFree({ kind }: Write, real: string): boolean {
    if (isInAny(allowed, real) || (kind === "bytes" && isInAny([logs], real))) return true;
    return isInAny(own, kind === "bytes" ? real : dirname(real));
  }

  function rule(write: Write): Ruling {
    const at = locate(write);
    const { real, stats, links } = at;
    if (at.lacksFolder && !write.makesFolders) return { error: "ENOENT" };
    const idle = isIdle(write, at);
    if (
      isInAny(allowed, real) &&
      !isInAny(own, real) &&
      !idle &&
      !ledger.mayUse({ kind: "file", name: real })
    )
      return { error: "EACCES" };
    if (isFree(write, real)) return { real };
    if (loans.isBorrowed(real)) return onLoan(real);
    const exit = links.findLast((link) => isInAny(mirrors, link));
    // A program that is about to work in a folder of its home gets a private one first.
    const entersHome = stats?.isDirectory() && exit !== undefined && isInAny([homes], exit);
    if (exit !== undefined && (!idle || entersHome) && copiedUp(exit)) return rule(write);
    if (idle) return { real };
    return exit === undefined && loans.canLend(real) ? lend(real) : refuse(write, at);
  }

  const onLoan = (real: string): Ruling => (ledger.note({ used: { kind: "loan", name: real } }), { real });
  const lend = (real: string): Ruling => (loans.borrow(real) ? onLoan(real) : { error: "EACCES" });

  function refuse({ kind }: Write, { real, stats }: Location): Ruling {
    // A test may count on a write that fails by itself, and that is no news.
    if (kind !== "attributes") accessSync(stats && kind === "bytes" ? real : dirname(real), constants.W_OK);
    ledger.refuse("change", real);
    return { error: "EACCES" };
  }

  /** The private home has a link for an allowed path, also before that exists. No folder can be made through a link. */
  function madeAllowed(write: Write): boolean {
    if (write.kind !== "mkdir" || allowed.length === 0) return false;
    const { real, stats, links, lacksFolder } = locate({ ...write, follows: true });
    if (stats || lacksFolder || links.length === 0 || !allowed.includes(real)) return false;
    return (mkdirSync(real), true);
  }

  return (write) => {
    try {
      return madeAllowed(write) ? { done: true } : rule(write);
    } catch (error) {
      return { error: (error as NodeJS.ErrnoException).code ?? "EACCES" };
    }
  };
};
