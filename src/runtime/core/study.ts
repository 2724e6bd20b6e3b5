// What `mutest suggest` asks of a test process, and what that answers.

/** The global that a test file calls while it is studied. */
export const studyGlobal = "__mutestStudy__";

/** The values that a parameter takes. `code` is one value, as it is written. */
export type Shape =
  | { kind: "string" | "number" | "bigint" | "date" | "any" }
  | { kind: "code"; code: string }
  | { kind: "array" | "set" | "record" | "map" | "callback"; of: Shape }
  | { kind: "union"; of: Shape[] }
  | { kind: "tuple" | "object"; fields: Field[] };

export interface Field {
  name: string;
  shape: Shape;
  isOptional: boolean;
}

/** Something exported that can be called, and the methods of what that gives. */
export interface Entry {
  /** As `parse`, `new Queue` or `Money.of`. */
  callee: string;
  parameters: Field[];
  methods: { name: string; parameters: Field[]; isGetter?: boolean }[];
  /** Lists of arguments that tests pass, as code. */
  seeds: string[];
}

/** By expression, such as `result.items[0]`: its value as code. The more of a value one shows, the earlier it comes. */
export type Facts = Record<string, string>;

/** The subject of a call's facts, and the expression for what it throws. */
export const RESULT = "result";
export const THROWN = "thrown";
/** How the expressions start that count a page's elements by selector, and its texts. */
export const ELEMENTS = "elements ";
export const TEXTS = "texts ";

export interface Difference {
  expression: string;
  original: string;
  /** Undefined when the mutant has no such value. */
  mutated?: string;
}

/** A call, after any statements that lead up to it. */
export interface Program {
  steps: string[];
  call: string;
}

export interface Found extends Difference {
  program: Program;
  isAsync: boolean;
}

export interface Tried {
  program: Program;
  facts: Facts;
  isAsync: boolean;
}

export interface Search {
  entries: Entry[];
  strings: string[];
  numbers: number[];
  /** The mutants to tell from the original, by switch. */
  switches: { id: number; probe: number }[];
  ms: number;
}

export interface Study {
  /** The names of private members and of loggers, at which no test should look. */
  hidden: string[];
  /** Set to run on another day, which shows what depends on the date. */
  isLater?: boolean;
  /** By place in the tests. With it the answer has differences, and without it facts. */
  expected?: Record<number, Facts>;
  /** Set to leave out the tests that come after a mutant's first difference. */
  endsAtDifference?: boolean;
  search?: Search;
  /** Calls to make again, for a mutant that must be there while its module loads. */
  replay?: Tried[];
}

export interface Studied {
  facts: Record<number, Facts>;
  differences: Record<number, Difference[]>;
  /** By switch, and under `REPLAYED` for a replay. */
  found: Record<number, Found>;
  tried: Tried[];
  /** The probes that the calls have hit. */
  covered: number[];
}

export const REPLAYED = -1;

/** In `expected`: a value that is not the same in every run. */
export const UNSTEADY = "";
