import { type Flag, flags } from "./flags.ts";

export const shells = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof shells)[number];

function flagsUnder(...headings: string[]): Flag[] {
  return flags.filter(({ heading }) => headings.includes(heading));
}

export const commands = {
  show: {
    argument: "<checksum>",
    help: "print one mutant: its diff, its verdict and the tests that reach it",
    flags: flagsUnder("Messages", "General"),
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
  completion: { argument: "<shell>", help: `print a completion script for ${shells.join(", ")}`, flags: [] },
} satisfies Record<string, { argument: string; help: string; flags: Flag[] }>;

export type CommandName = keyof typeof commands;
