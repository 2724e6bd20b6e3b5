// What the tests have used without any mutant, and what they were refused. It is kept in files, since processes,
// threads and sandboxes all share it.
import type { Bounds, KnownFolder, Ledger } from "./bounds.ts" with { "resolution-mode": "import" };

const {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  writeSync,
}: typeof import("node:fs") = require("node:fs");
const { join }: typeof import("node:path") = require("node:path");
const { stringify } = JSON;

function nameFor(text: string): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha1").update(text).digest("hex");
}

function append(path: string, text: string): void {
  const file = openSync(path, "a");
  try {
    writeSync(file, text);
  } finally {
    closeSync(file);
  }
}

module.exports = function openLedger({ logs, trace, mutantMark, shutMark }: Bounds): Ledger {
  const fileFor = (target: string): string => join(logs, "known" satisfies KnownFolder, nameFor(target));
  const ledger: Ledger = {
    nameFor,
    hasMutant: () => existsSync(mutantMark),
    isKnown: (target) => existsSync(fileFor(target)),
    learn: (target) => append(fileFor(target), `${target}\n`),
    refuse(action, target, isLearnable) {
      const mutant = ledger.hasMutant() ? readFileSync(mutantMark, "utf8") : undefined;
      const refused = { action, target, mutant, allowedBy: isLearnable ? fileFor(target) : undefined };
      append(trace, `${stringify({ refused })}\n`);
    },
    note: (event) => append(trace, `${stringify(event)}\n`),
    mayUse(used) {
      const isShutOut = existsSync(shutMark);
      return (ledger.note({ used, isShutOut }), !isShutOut);
    },
    permits(action, target) {
      if (ledger.isKnown(target)) return true;
      if (!ledger.hasMutant()) return (ledger.learn(target), true);
      return (ledger.refuse(action, target, true), false);
    },
  };
  return ledger;
};
