// A thousand tests may reach each of a thousand mutants, so lists of tests are stored as runs of places.

export function toRuns(places: number[]): number[] {
  const runs: number[] = [];
  for (const place of places) {
    if (runs.at(-1) === place - 1) runs[runs.length - 1] = place;
    else runs.push(place, place);
  }
  return runs;
}

export function fromRuns<T>(runs: number[], items: T[]): T[] {
  return runs.flatMap((first, index) =>
    index % 2 === 0 ? items.slice(first, (runs[index + 1] ?? first) + 1) : [],
  );
}
