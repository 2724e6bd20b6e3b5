import { createHash } from "node:crypto";

/** Choices that depend on the seed alone, on every machine. */
export interface Random {
  pick<T>(items: readonly T[]): T;
  shuffled<T>(items: readonly T[]): T[];
}

export function randomFrom(seed: string): Random {
  let drawn = 0;
  const next = (): number => createHash("sha1").update(`${seed} ${drawn++}`).digest().readUInt32BE();
  return {
    pick: (items) => items[next() % items.length]!,
    shuffled: (items) =>
      items
        .map((item) => ({ item, rank: next() }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
  };
}
