import { Option } from "commander";
import { kebabCase, optionGroups, type OptionSpec } from "../config/table.ts";
import { file, type ValueKind } from "../config/values.ts";

export interface Flag {
  /** The option that it sets, in camelCase. */
  key: string;
  long: string;
  short?: string;
  /** For a flag that takes a value. */
  kind?: ValueKind;
  help: string;
  heading: string;
  /** The opposite of a switch, which undoes the config. The help leaves it out. */
  hidden?: boolean;
}

export const listings = {
  listFiles: "print the files that would be mutated",
  listMutators: "print the name of every mutator; with --verbose, what each does",
  listMutants: "print the mutants that would be tested",
  printAst: "print the syntax tree of each file",
};

export type Listing = keyof typeof listings;

export const flags: Flag[] = [
  ...Object.entries(optionGroups).flatMap(([heading, specs]) =>
    Object.entries<OptionSpec>(specs).flatMap(([key, spec]) => flagsOf(key, spec, heading)),
  ),
  ...Object.entries(listings).map(([key, help]) => ({
    key,
    long: `--${kebabCase(key)}`,
    help,
    heading: "Print and exit",
  })),
  {
    key: "config",
    long: "--config",
    kind: file,
    help: "the config file (default: the nearest mutest.config.{ts,mts,js,mjs,json})",
    heading: "General",
  },
  { key: "config", long: "--no-config", help: "read no config file", heading: "General" },
];

function flagsOf(
  key: string,
  { kind, help, short, on, negated, configOnly }: OptionSpec,
  heading: string,
): Flag[] {
  if (configOnly) return [];
  const plain = { key, long: `--${kebabCase(key)}`, help, heading };
  const opposite = { ...plain, long: `--no-${kebabCase(key)}` };
  if (!kind.placeholder)
    return [
      { ...plain, hidden: on },
      { ...opposite, hidden: !on },
    ];
  return [
    { ...plain, kind, short: short && `-${short}` },
    ...(negated ? [{ ...opposite, help: negated }] : []),
  ];
}

/** As the help shows it: `-j, --concurrency <n>`. */
export function usageOf({ long, short, kind }: Flag): string {
  return `${short ? `${short}, ` : ""}${long}${kind ? ` <${kind.placeholder}>` : ""}`;
}

export function helpOf({ help, kind }: Flag): string {
  return kind?.repeatable ? `${help} (repeatable)` : help;
}

export function toOption(flag: Flag): Option {
  const option = new Option(usageOf(flag), helpOf(flag))
    .helpGroup(`${flag.heading}:`)
    .hideHelp(flag.hidden ?? false);
  return flag.kind?.repeatable
    ? option.argParser((value, earlier: string[] = []) => [...earlier, value])
    : option;
}
