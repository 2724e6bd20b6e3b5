// Tells a test process that leaks from one that has only put off collecting its garbage.

export interface HeapWatch {
  /** Takes the size of the heap after a run. */
  note(mb: number): void;
  /** The next run should then end by collecting the garbage. That is slow, but far quicker than a new process. */
  seemsBloated(): boolean;
  isBloated(): boolean;
}

/** Growth from twice the size after the first run that is put up with. */
const growthMb = 128;
/** The least of this many readings mostly leaves out the garbage. */
const samples = 40;

export function watchHeap(): HeapWatch {
  let first: number | undefined;
  let recent: number[] = [];
  let wasCollected = false;
  const seemsBloated = (): boolean => first !== undefined && Math.min(...recent) > 2 * first + growthMb;
  return {
    note(mb) {
      wasCollected = seemsBloated();
      first ??= mb;
      recent = [mb, ...recent].slice(0, samples);
    },
    seemsBloated,
    isBloated: () => wasCollected && seemsBloated(),
  };
}
