import * as value from "../config/values.ts";
import { type Flag, flags } from "./flags.ts";

export const shells = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof shells)[number];

function flagsUnder(...headings: string[]): Flag[] {
  return flags.filter(({ heading }) => headings.includes(heading));
}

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
