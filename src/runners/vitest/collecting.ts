// Collecting a test costs several times as much as running a quick one, so a selection does not collect the rest.

type AddTest = (this: unknown, ...args: unknown[]) => void;

interface Collector {
  test: AddTest & { fn: AddTest };
}

/** Every title that one of the tests may have of its own, given that a title may itself hold " > ". */
export function ownTitles(names: string[]): Set<string> {
  return new Set(
    names.flatMap((name) => name.split(" > ").map((_, index, parts) => parts.slice(index).join(" > "))),
  );
}

const thinned = new WeakSet<Collector>();

/** Makes a suite that is being collected pass over the tests that are not wanted. All of one title stay or go. */
export function thinCollector(collector: Collector, isWanted: (title: string) => boolean): void {
  if (thinned.has(collector)) return;
  thinned.add(collector);
  const { test } = collector;
  const fn: AddTest = function (...args) {
    if (typeof args[0] !== "string" || isWanted(args[0])) test.fn.apply(this, args);
  };
  collector.test = Object.setPrototypeOf(
    Object.assign((...args: unknown[]) => test(...args), { fn }),
    test,
  );
}
