/** Where the stages say what they do. The command writes it to standard error. */
export interface Log {
  warn(message: string): void;
  info(message: string): void;
  verbose(message: string): void;
  debug(message: string): void;
}

export const silentLog: Log = { warn() {}, info() {}, verbose() {}, debug() {} };
