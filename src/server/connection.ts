// JSON-RPC over one pair of streams. Whatever a client sends, it gets an answer and may go on.
import type { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import {
  createJSONRPCErrorResponse,
  createJSONRPCNotification,
  JSONRPCErrorCode,
  JSONRPCErrorException,
  JSONRPCServer,
} from "json-rpc-2.0";
import { unlessAborted } from "../util/abort.ts";
import { messageOf, MutestError } from "../util/errors.ts";
import { type Frame, framed, frameReader } from "./frames.ts";
import { type LoadOptions, openMethods } from "./methods.ts";

/** The first code that JSON-RPC leaves to servers. It stands for whatever the command would end on. */
const REQUEST_FAILED = -32_000;

function explained(error: unknown): never {
  if (error instanceof JSONRPCErrorException) throw error;
  const message = stripVTControlCharacters(messageOf(error));
  throw error instanceof MutestError
    ? new JSONRPCErrorException(message, REQUEST_FAILED, { exitCode: error.exitCode })
    : new JSONRPCErrorException(message, JSONRPCErrorCode.InternalError);
}

/** Resolves when `input` has ended and its requests are answered, or after `stop`. No process is left by then. */
export async function serveConnection(
  input: Readable,
  write: (text: string) => void,
  load: LoadOptions,
  stop: AbortSignal,
): Promise<void> {
  const send = (message: unknown): void =>
    void (message && !stop.aborted && write(framed(JSON.stringify(message))));
  const methods = openMethods(
    load,
    (files) => send(createJSONRPCNotification("reportMutationTestProgress", files)),
    stop,
  );
  const server = new JSONRPCServer({ errorListener() {} });
  for (const [name, handle] of Object.entries(methods.handlers))
    server.addMethod(name, (params) => handle(params).catch(explained));

  async function answer(frame: Frame): Promise<unknown> {
    if ("fault" in frame) return createJSONRPCErrorResponse(null, JSONRPCErrorCode.ParseError, frame.fault);
    try {
      const response = await server.receiveJSON(frame.body);
      const hasOddId = [response ?? []].flat().some(({ id }) => typeof id === "object" && id !== null);
      if (hasOddId) throw new TypeError("An id is a number or a text.");
      return response;
    } catch {
      // The library does not expect a null in a batch, either.
      return createJSONRPCErrorResponse(null, JSONRPCErrorCode.InvalidRequest, "Invalid Request");
    }
  }

  const read = frameReader();
  const open = new Set<Promise<unknown>>();
  input.on("data", (chunk: Buffer) => {
    for (const frame of stop.aborted ? [] : read(chunk)) {
      const answered: Promise<unknown> = answer(frame)
        .then(send)
        .finally(() => open.delete(answered));
      open.add(answered);
    }
  });
  const ended = new Promise((resolve) => input.once("end", resolve).on("error", resolve));
  await unlessAborted(stop, ended).catch(() => {});
  await Promise.all(open);
  await methods.close();
}
