import { flagOrigin } from "../config/settings.ts";
import type { Options } from "../model/options.ts";
import { realPathOf } from "../util/disk.ts";
import { ExitCode } from "../util/errors.ts";
import { reportFailure } from "./failure.ts";
import { abortOnFaults, Interrupt } from "./interrupt.ts";
import { type Invocation, parseArguments } from "./parse.ts";

/** Runs the command and ends the process. Each step is imported when it is reached, so that --help stays quick. */
export async function main(argv: string[]): Promise<never> {
  const stop = new AbortController();
  abortOnFaults(stop);
  let options: Options | undefined;
  let exitCode: number = ExitCode.done;
  try {
    const invocation = parseArguments(argv);
    if (invocation?.command === "completion") {
      const { completionScript } = await import("./completion.ts");
      process.stdout.write(await completionScript(invocation.operands[0] ?? ""));
    } else if (invocation?.command === "serve") {
      await (await import("./serve.ts")).serve(invocation, stop);
    } else if (invocation) {
      const { resolveOptions } = await import("../config/resolve.ts");
      const origin = flagOrigin(realPathOf(process.cwd()));
      const { write, ...given } = invocation.given;
      const load = (): Promise<Options> => resolveOptions(given, origin, invocation.config);
      options = await load();
      if (invocation.command === "run" && options.watch)
        await (await import("./actions.ts")).watch(options, load, stop);
      exitCode =
        invocation.command === "suggest"
          ? await (
              await import("./test-advice.ts")
            ).suggest({ checksums: invocation.operands, write: write === true }, options, stop)
          : await perform(invocation.command, invocation.operands, options, stop);
    }
    await flush(process.stdout);
    // A reader that leaves once the work is done, as head does, changes nothing.
    if (!(stop.signal.reason instanceof Interrupt && stop.signal.reason.signal === "SIGPIPE"))
      stop.signal.throwIfAborted();
  } catch (error) {
    exitCode = reportFailure(stop.signal.reason ?? error, options?.debug ?? argv.includes("--debug"));
  }
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  // A config may have left a timer or a socket open.
  process.exit(exitCode);
}

async function perform(
  command: Exclude<Invocation["command"], "completion" | "serve" | "suggest">,
  operands: string[],
  options: Options,
  stop: AbortController,
): Promise<number> {
  switch (command) {
    case "run":
      return (await import("./actions.ts")).testMutants(options, stop);
    case "audit":
      return (await import("./test-advice.ts")).audit(options, stop);
    case "merge":
      return (await import("./actions.ts")).merge(operands, options);
    case "show":
      return (await import("./actions.ts")).show(operands[0], options);
    case "apply":
      return (await import("./actions.ts")).apply(operands[0] ?? "", options);
    default:
      return (await import("./listings.ts")).list(command, options);
  }
}

/** A failed write is told as an event, a moment after its callback. */
function flush(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => stream.write("", () => setImmediate(resolve)));
}
