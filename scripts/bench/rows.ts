import type { RealName } from "../real/projects.ts";
import { htmlparser2Saves, reactSaves, type SavedTest } from "./watch-saves.ts";

/** Files or `file:first-last`, which both tools read. Without them, all of the project's sources. */
type Targets = string[];

export interface VersusRow {
  kind: "versus";
  project: RealName;
  targets?: Targets;
  /** Both tools check types. */
  typecheck?: boolean;
  /** For mutest. */
  flags?: string[];
  /** The least ratio of tested mutants per second. */
  bar: number;
}

/** mutest with no flags, and then with `--engine swap`. */
export interface SwapRow {
  kind: "swap";
  project: RealName;
  targets?: Targets;
  /** The least ratio of swap's time to that with no flags. */
  bar?: number;
}

/** Each `bar` of these is the greatest ratio of times. */
export interface CacheRow {
  kind: "cache";
  project: RealName;
  targets?: Targets;
  bar: number;
}

export interface FilterRow extends Omit<CacheRow, "kind"> {
  kind: "filter";
}

export interface SinceRow {
  kind: "since";
  project: RealName;
  change: { file: string; firstLine: number; lines: number };
  bar: number;
}

export interface ScaleRow {
  kind: "scale";
  /** How many modules the smaller and the larger project have. */
  sizes: [number, number];
  bar: number;
}

export interface MemoryRow {
  kind: "memory";
  project: RealName;
  targets: Targets;
}

export interface WatchRow {
  kind: "watch";
  project: RealName;
  targets?: Targets;
  saves: SavedTest[];
  /** The most seconds from a save to its first closed gap. */
  bar: number;
}

export type Row = VersusRow | SwapRow | CacheRow | FilterRow | SinceRow | ScaleRow | MemoryRow | WatchRow;

export const WORKERS = 2;

/** One file of about 50 mutants, and the whole. */
function application(name: string, project: RealName, file: string): Record<string, Row> {
  return {
    [`${name}-file`]: { kind: "versus", project, targets: [file], bar: 4 },
    [name]: { kind: "versus", project, bar: 8 },
  };
}

export const rows: Record<string, Row> = {
  ...application("express", "express-app", "src/routes/loans.ts"),
  ...application("react-jest", "react-jest", "src/components/ProductList.tsx"),
  ...application("react-vitest", "react-vitest", "src/components/ProductList.tsx"),
  ...application("nest", "nest-app", "src/rooms/rooms.service.ts"),
  "no-fork-vitest": {
    kind: "versus",
    project: "react-vitest",
    targets: ["src/components/ProductList.tsx"],
    flags: ["--no-fork"],
    bar: 1,
  },
  "no-fork-jest": {
    kind: "versus",
    project: "react-jest",
    targets: ["src/components/ProductList.tsx"],
    flags: ["--no-fork"],
    bar: 1,
  },
  "large-suite": { kind: "versus", project: "large-suite", targets: ["src/module60.ts:3-12"], bar: 4 },
  "css-what": { kind: "versus", project: "css-what", bar: 12 },
  htmlparser2: { kind: "versus", project: "htmlparser2", bar: 20 },
  "css-what-types": { kind: "versus", project: "css-what", typecheck: true, bar: 12 },
  "type-filter": { kind: "filter", project: "css-what", bar: 1.5 },
  jest: { kind: "versus", project: "keyvaluecache", bar: 4 },
  "css-what-jest": { kind: "versus", project: "css-what-jest", bar: 3 },
  // Its tests are slow enough that the whole file keeps StrykerJS busy for a long time.
  mocha: { kind: "versus", project: "equality", targets: ["src/index.ts:62-115"], bar: 4 },
  bun: { kind: "versus", project: "bun-app", bar: 3 },
  "bun-swap": { kind: "swap", project: "bun-app" },
  browser: { kind: "versus", project: "browser-app", bar: 3 },
  "browser-swap": { kind: "swap", project: "browser-app" },
  built: { kind: "swap", project: "built-app", bar: 8 },
  angular: { kind: "swap", project: "angular-app", bar: 8 },
  workers: { kind: "swap", project: "workers-app", bar: 8 },
  cache: { kind: "cache", project: "htmlparser2", bar: 0.2 },
  since: {
    kind: "since",
    project: "htmlparser2",
    change: { file: "src/Tokenizer.ts", firstLine: 216, lines: 10 },
    bar: 3,
  },
  watch: { kind: "watch", project: "htmlparser2", saves: htmlparser2Saves, bar: 2 },
  "watch-react": { kind: "watch", project: "react-vitest", saves: reactSaves, bar: 2 },
  scale: { kind: "scale", sizes: [10, 100], bar: 12 },
  zod: {
    kind: "versus",
    project: "zod",
    // As much as StrykerJS gets through well inside 20 minutes.
    // Keep to whole declarations: StrykerJS takes the mutants inside a range, and mutest all that touch it.
    targets: ["src/v4/core/util.ts:582-833", "src/v4/core/checks.ts:449-743"],
    bar: 10,
  },
  "zod-core": { kind: "memory", project: "zod", targets: ["src/v4/core"] },
};
