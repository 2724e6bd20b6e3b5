import { stripVTControlCharacters } from "node:util";
import type { Options } from "../../model/options.ts";
import type { Log } from "../../util/log.ts";
import { colorsFor } from "../parts/colors.ts";
import { harmless } from "../parts/text.ts";

/** `quiet` leaves only warnings. `debug` includes `verbose`. */
export function createLog(
  options: Pick<Options, "verbose" | "debug" | "quiet">,
  write: (text: string) => void = (text) => process.stderr.write(text),
): Log {
  const { dim, yellow } = colorsFor(process.stderr);
  const level = (shown: boolean, format: (text: string) => string): ((message: string) => void) =>
    shown ? (message) => write(`${format(harmless(stripVTControlCharacters(message)))}\n`) : () => {};
  return {
    warn: level(true, (text) => `${yellow("warning:")} ${text}`),
    info: level(!options.quiet, (text) => text),
    verbose: level(!options.quiet && (options.verbose || options.debug), dim),
    debug: level(!options.quiet && options.debug, (text) => dim(`debug: ${text}`)),
  };
}
