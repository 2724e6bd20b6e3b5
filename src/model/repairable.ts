/** A part of a sandbox. `Sandbox` describes what `keep` takes. */
export interface Repairable {
  keep(): void;
  hasKept(): boolean;
  /** Whether all that `keep` took is still as it was. */
  keptIsWhole(): boolean;
  forgetKept(): void;
  repair(): void;
}
