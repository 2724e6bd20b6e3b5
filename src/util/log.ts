/** Where the stages say what they do. The command writes it to standard error. */
export interface Log {
  warn(message: string): void;
  info(message: string): void;
  verbose(message: string): void;
  debug(message: string): void;
}

export const silentLog: Log = { warn() {}, info() {}, verbose() {}, debug() {} };

/** Says each warning and note once. A baseline that is run again would repeat them. */
export function withoutRepeats(log: Log, said: Set<string> = new Set()): Log {
  const once = (say: (message: string) => void) => (message: string) => {
    if (!said.has(message)) say(message);
    said.add(message);
  };
  return { ...log, warn: once(log.warn), info: once(log.info) };
}

/** For work in the service of a run, whose own notes would be taken for the run's. */
export const quietLog = (log: Log): Log => ({ ...log, info: log.verbose, warn: log.verbose });
