import { resolveOptions } from "../config/resolve.ts";
import { flagOrigin } from "../config/settings.ts";
import { ExitCode } from "../errors.ts";
import { reportFailure } from "./failure.ts";
import { abortOnFaults, Interrupt } from "./interrupt.ts";
import { type Invocation, parseArguments } from "./parse.ts";

export async function main(argv: string[]): Promise<never> {
  const stop = new AbortController();
  abortOnFaults(stop);
  let debug = argv.includes("--debug");
  let exitCode: number = ExitCode.done;
  try {
    const invocation = parseArguments(argv);
    if (invocation) exitCode = await perform(invocation, stop, (on) => (debug = on));
    await flush(process.stdout);
    // An interrupt that comes after the work is done changes nothing.
    if (!(stop.signal.reason instanceof Interrupt)) stop.signal.throwIfAborted();
  } catch (error) {
    exitCode = reportFailure(stop.signal.reason ?? error, debug);
  }
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  // A config may have left a timer or a socket open.
  process.exit(exitCode);
}

/** Each command loads only what it uses. */
async function perform(
  { command, operands, given, config }: Invocation,
  stop: AbortController,
  setDebug: (on: boolean) => void,
): Promise<number> {
  const targets = command === "run" ? operands : [];
  const options = await resolveOptions({ ...given, targets }, flagOrigin(process.cwd()), config);
  setDebug(options.debug);
  return (await import("./test-mutants.ts")).testMutants(options, stop);
}

function flush(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => stream.write("", () => setImmediate(resolve)));
}
