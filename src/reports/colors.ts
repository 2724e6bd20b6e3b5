type Paint = (text: string) => string;
export type Colors = Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan", Paint>;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR === undefined ? isTerminal(stream) : !["0", "false"].includes(FORCE_COLOR);
  const paint = (open: number, close: number): Paint =>
    wanted && !NO_COLOR ? (text) => `\x1b[${open}m${text}\x1b[${close}m` : (text) => text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}
