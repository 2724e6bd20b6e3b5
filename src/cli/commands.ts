import * as value from "../config/values.ts";
import { type Flag, flags } from "./flags.ts";

export const shells = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof shells)[number];

function flagsUnder(...headings: string[]): Flag[] {
  return flags.filter(({ heading }) => headings.includes(heading));
}

const flagsNamed = (...keys: string[]): Flag[] => flags.filter(({ key }) => keys.includes(key));

const NOT_IN_AUDIT = [
  "watch",
  "exec",
  "execTimeout",
  "engine",
  "inPlace",
  "maxTime",
  "shard",
  "base",
  "lostKills",
  "survivors",
];

export const channels = ["stdio", "socket"];

export const port: value.ValueKind = value.wholeNumber("port", 0, 65_535);
export const address: value.ValueKind = value.text("host", "a host name or an IP address");

const socketFlags: Flag[] = [
  {
    key: "port",
    long: "--port",
    kind: port,
    help: "the port to listen on; 0 for any free one",
    heading: "Socket",
  },
  {
    key: "address",
    long: "--address",
    kind: address,
    help: "where to listen (default: 127.0.0.1)",
    heading: "Socket",
  },
];

export const commands = {
  show: {
    argument: "[checksum]",
    help: "print all findings of the last run, or one mutant with its verdict and its tests",
    flags: [
      ...flags.flatMap((flag) =>
        flag.key === "format" ? { ...flag, help: "jsonl prints lines of JSON" } : [],
      ),
      ...flagsUnder("Messages", "General"),
    ],
  },
  apply: {
    argument: "<checksum>",
    help: "write one mutant into the working tree, to debug a survivor",
    flags: flagsUnder("Messages", "General"),
  },
  suggest: {
    argument: "[checksum...]",
    help: "print a checked test for each undetected mutant of the last run that it can tell from the original",
    flags: [
      {
        key: "write",
        long: "--write",
        help: "also add those tests to the project",
        heading: "Suggestions",
      },
      ...flagsNamed(
        "testCommand",
        "runner",
        "testRecursive",
        "concurrency",
        "maxMemory",
        "fork",
        "realTime",
        "allowWrite",
      ),
      ...flagsUnder("Messages", "General"),
    ],
  },
  audit: {
    argument: "[targets...]",
    help: "report on the tests: which kill nothing, and which kill nothing that others do not",
    flags: [
      ...flagsUnder("Which mutants", "How they are tested").filter(({ key }) => !NOT_IN_AUDIT.includes(key)),
      ...flagsNamed("json", "html"),
      ...flagsUnder("Messages", "General"),
    ],
  },
  merge: {
    argument: "<report.json...>",
    help: "join the JSON reports of shards",
    flags: flagsUnder("Reports", "Messages", "General"),
  },
  serve: {
    argument: "<stdio|socket> [targets...]",
    help: "serve mutants to an editor, over the Mutation Server Protocol",
    flags: [
      ...socketFlags,
      ...flagsUnder("Which mutants", "How they are tested", "Messages", "General").filter(
        ({ key }) => key !== "watch",
      ),
    ],
  },
  completion: { argument: "<shell>", help: `print a completion script for ${shells.join(", ")}`, flags: [] },
} satisfies Record<string, { argument: string; help: string; flags: Flag[] }>;

export type CommandName = keyof typeof commands;
