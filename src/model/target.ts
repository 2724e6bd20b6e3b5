/** Both ends are included, and lines count from 1. */
export interface LineRange {
  first: number;
  last: number;
}

export interface Target {
  /** From the project root, with forward slashes. */
  file: string;
  /** Only mutants that touch these lines. Without it, the whole file. */
  lines?: LineRange[];
}
