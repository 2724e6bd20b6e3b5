import type { Parked, Parking } from "../executors/rounds.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";

export interface OwnParking extends Parking {
  noteSaved(files: string[]): void;
  endAll(): Promise<void>;
}

/** Each suite of a workspace has processes of its own, and they all take memory. Later suites start anew each round. */
const SUITES_KEPT = 4;

export function createParking(): OwnParking {
  const places = new Set<{ sandbox: Sandbox; key: string; parked: Parked; saved: Set<string> }>();

  const take: Parking["take"] = (sandbox, key) => {
    const place = [...places].find((each) => each.sandbox === sandbox && each.key === key);
    if (!place) return undefined;
    places.delete(place);
    return { parked: place.parked, saved: [...place.saved] };
  };

  return {
    usedByTests: new Set(),
    take,
    async put(sandbox, key, parked) {
      await take(sandbox, key)?.parked.end();
      if ([...places].filter((each) => each.sandbox === sandbox).length >= SUITES_KEPT) await parked.end();
      else places.add({ sandbox, key, parked, saved: new Set() });
    },
    noteSaved(files) {
      for (const { saved } of places) for (const file of files) saved.add(file);
    },
    async endAll() {
      const ending = [...places].map(({ parked }) => parked.end());
      places.clear();
      await Promise.all(ending);
    },
  };
}
