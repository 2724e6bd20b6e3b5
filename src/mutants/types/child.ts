// The process that openTypeFilter starts. The native compiler is its child, and ends when its input closes.
import { setImmediate } from "node:timers/promises";
import { messageOf } from "../../errors.ts";
import { type Checker, createChecker } from "./checker.ts";
import type { Reply, Request } from "./messages.ts";

let checker: Checker | undefined;
let queue = Promise.resolve();

function reply(message: Reply): void {
  process.send?.(message);
}

async function handle(request: Request): Promise<void> {
  // Checks block, so this is the moment to notice that mutest has gone.
  await setImmediate();
  if ("mutant" in request) reply({ kind: "answer", error: await checker?.(request.mutant) });
  else {
    checker = createChecker(request.root, new Map(request.texts), {
      info: (message) => reply({ kind: "info", message }),
      warn: (message) => reply({ kind: "warn", message }),
    });
  }
}

process.on("disconnect", () => process.exit());
process.on("message", (request: Request) => {
  queue = queue
    .then(() => handle(request))
    .catch((error: unknown) => reply({ kind: "failure", message: messageOf(error) }));
});
