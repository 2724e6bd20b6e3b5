import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

/** The library's own test looks only at standard output, and turns colours on in CI and for FORCE_COLOR=0. */
export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR === undefined ? isTerminal(stream) : !["0", "false"].includes(FORCE_COLOR);
  return picocolors.createColors(wanted && !NO_COLOR);
}
