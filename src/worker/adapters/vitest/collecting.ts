// Collecting a test costs several times as much as running a quick one, so a selection does not collect the rest.

type AddTest = (this: unknown, ...args: unknown[]) => void;

export interface Collector {
  type: "collector";
  name: string;
  test: AddTest & { fn: AddTest };
  tasks: (Collector | { type: "test" })[];
}

/** Full names of tests, and the beginnings of them up to each " > ". Undefined when all tests are wanted. */
export type Wanted = Pick<Set<string>, "has"> | undefined;

export function wantedBy(names: string[]): Wanted {
  const wanted = new Set(names);
  for (const name of names) {
    for (let at = name.indexOf(" > "); at >= 0; at = name.indexOf(" > ", at + 1))
      wanted.add(name.slice(0, at + 3));
  }
  return wanted;
}

const thinned = new WeakSet<Collector>();

/** Makes a suite pass over the tests and suites in it that are not wanted. All of one name stay or go. */
export function thinCollector(collector: Collector, wanted: () => Wanted, prefix = ""): void {
  if (thinned.has(collector)) return;
  thinned.add(collector);
  const { test, tasks } = collector;
  const fn: AddTest = function (...args) {
    if (typeof args[0] !== "string" || (wanted()?.has(prefix + args[0]) ?? true)) test.fn.apply(this, args);
  };
  collector.test = Object.setPrototypeOf(
    Object.assign((...args: unknown[]) => test(...args), { fn }),
    test,
  );
  tasks.push = (task) => {
    if (task.type === "collector" && wanted()) {
      const inner = `${prefix}${task.name} > `;
      if (!wanted()?.has(inner)) return tasks.length;
      thinCollector(task, wanted, inner);
    }
    return Array.prototype.push.call(tasks, task);
  };
}
