// The process that openTypeFilter starts. The native compiler is its child, and ends when its input closes.
import { setImmediate } from "node:timers/promises";
import { messageOf } from "../../util/errors.ts";
import { type Checker, createChecker } from "./checker.ts";
import type { Question, Reply, Request } from "./messages.ts";

/** Mutants of one file are screened together. */
const BATCH_SIZE = 32;

const batches: { file: string; questions: Question[] }[] = [];
let checker: Checker | undefined;
let working = false;

function reply(message: Reply): void {
  process.send?.(message);
}

function receive(request: Request): void {
  if ("root" in request) {
    checker = createChecker(request.root, new Map(request.texts), {
      info: (message) => reply({ kind: "info", message }),
      importers: () => reply({ kind: "importers" }),
      warn: (message) => reply({ kind: "warn", message }),
    });
    return;
  }
  const last = batches.at(-1);
  if (last?.file === request.file && last.questions.length < BATCH_SIZE) last.questions.push(request);
  else batches.push({ file: request.file, questions: [request] });
  if (checker && !working) void work(checker);
}

/** Checks block, so it pauses between them to take in more mutants, and to notice that mutest has gone. */
async function work(check: Checker): Promise<void> {
  working = true;
  await setImmediate();
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    for await (const error of check(batch.file, batch.questions)) {
      reply({ kind: "answer", error });
      await setImmediate();
    }
  }
  working = false;
}

process.on("uncaughtException", (error) => reply({ kind: "failure", message: messageOf(error) }));
process.on("disconnect", () => process.exit());
process.on("message", receive);
