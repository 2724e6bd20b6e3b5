import { resolveOptions } from "../config/resolve.ts";
import { flagOrigin } from "../config/settings.ts";
import type { ValueKind } from "../config/values.ts";
import { serveSocket, serveStdio } from "../server/channels.ts";
import type { LoadOptions } from "../server/methods.ts";
import { refuseObstacles } from "../session/config.ts";
import { realPathOf } from "../util/disk.ts";
import { usageError } from "../util/errors.ts";
import { address as addressKind, port as portKind } from "./commands.ts";
import { abortOnSignals } from "./interrupt.ts";
import type { Invocation } from "./parse.ts";

function read<Value>(flag: string, { expects, read: readValue }: ValueKind, raw: unknown): Value {
  const value = readValue(raw, ".");
  if (value === undefined) throw usageError(`${flag} takes ${expects}, not "${String(raw)}".`);
  return value as Value;
}

/** The client names the config, so only the flags are checked here. */
export async function serve({ operands, given, config }: Invocation, stop: AbortController): Promise<void> {
  const [channel, ...targets] = operands;
  const { port, address, ...flags } = given;
  const origin = flagOrigin(realPathOf(process.cwd()));
  const load: LoadOptions = (configFile) =>
    resolveOptions({ ...flags, targets }, origin, configFile ?? config);
  refuseObstacles(await resolveOptions({ ...flags, targets }, origin, false), "mutest serve");
  abortOnSignals(stop);
  if (channel === "stdio") {
    if ((port ?? address) === undefined) return serveStdio(load, stop.signal);
    throw usageError("--port and --address are for mutest serve socket. Drop them, or use that.");
  }
  if (port === undefined)
    throw usageError("mutest serve socket needs --port. With --port 0, the system picks one.");
  const where = {
    port: read<number>("--port", portKind, port),
    address: address === undefined ? undefined : read<string>("--address", addressKind, address),
  };
  return serveSocket(where, load, stop.signal);
}
