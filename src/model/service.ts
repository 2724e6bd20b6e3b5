/** Something that a run of the tests uses, and that it has not made for itself. */
export interface Service {
  /**
   * A `server` or a `file` outside the sandbox remembers what a run did. So does an `own server`, which the sandbox's
   * global set-up has started. A `port` is one that the run listens on, and a `loan` a path in the system's temporary
   * folder. Those two remember nothing, but only one worker at a time can have them.
   */
  kind: "server" | "file" | "own server" | "port" | "loan";
  /** `host:port`, a port or a path. */
  name: string;
}

/** The variable that tells the workers apart. */
export const WORKER_ID = "MUTEST_WORKER_ID";

/** Stands for that variable in a test script, until a sandbox puts its own number there. */
export const WORKER_ID_MARK = `__${WORKER_ID}__`;

export const remembers = ({ kind }: Service): boolean => kind !== "port" && kind !== "loan";

/** Whether another worker may meet it too. */
export const isShared = ({ kind }: Service): boolean => kind !== "own server";

export const isSameService = (a: Service, b: Service): boolean => a.kind === b.kind && a.name === b.name;

export function distinctServices(services: Service[]): Service[] {
  return [...new Map(services.map((each) => [`${each.kind} ${each.name}`, each])).values()];
}

/** A port or a temporary path counts only if two runs have both used it. Any other is chosen anew each time. */
export function servicesOfTwo(first: Service[] = [], second: Service[] = []): Service[] {
  const isFixed = (each: Service): boolean => second.some((other) => isSameService(each, other));
  return distinctServices([
    ...first.filter((each) => remembers(each) || isFixed(each)),
    ...second.filter(remembers),
  ]);
}

const PHRASES: Record<Service["kind"], string> = {
  server: "the server at",
  file: "the file",
  "own server": "the global set-up's server at",
  port: "port",
  loan: "the path",
};

export function nameServices(services: Service[]): string {
  // SQLite has several files for one database.
  const all = new Set(
    services.map(({ kind, name }) => `${PHRASES[kind]} ${name.replace(/-(journal|wal|shm)$/, "")}`),
  );
  return [...all].slice(0, 3).join(" and ") + (all.size > 3 ? `, and ${all.size - 3} more` : "");
}
