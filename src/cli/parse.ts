import { Command, CommanderError } from "commander";
import { usageError } from "../util/errors.ts";
import { mutestVersion } from "../util/version.ts";
import { channels, type CommandName, commands } from "./commands.ts";
import { type Flag, flags, type Listing, listings, toOption } from "./flags.ts";

export interface Invocation {
  command: CommandName | Listing | "run";
  operands: string[];
  /** The flags that set options, by key, not yet checked. */
  given: Record<string, unknown>;
  config?: string | false;
}

const epilogue = `
Examples:
  mutest                          the sources of this package
  mutest 'src/**/*.ts' '!src/generated/**'
  mutest src/parser.ts:10-40
  mutest --since origin/main --min-score 80%

Exit codes: 0 done, 1 below --min-score, 2 bad usage or config,
3 the tests fail without any mutant, 4 incomplete.`;

/** Undefined when the arguments asked for the help or the version, which has then been printed. */
export function parseArguments(argv: string[]): Invocation | undefined {
  let invocation: Invocation | undefined;
  const program = new Command("mutest")
    .description("Mutation testing: makes small faults in your code and shows those that the tests miss.")
    .argument("[targets...]", "files, folders, globs, '!exclusions', workspace packages, file.ts:10-40")
    .usage("[options] [targets...]\n       mutest <command> [options] <arguments>")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError() {} })
    .addHelpText("after", epilogue)
    .action(() => {
      invocation = invocationOf("run", program);
    });
  const isServe = argv[0] === "serve" && channels.includes(argv[1] ?? "");
  const asksForHelp = argv.includes("--help") || argv.includes("-h");
  for (const [name, { argument, help, flags: own }] of Object.entries(commands)) {
    // Without a channel after it, `serve` is a folder to mutate.
    if (name === "serve" && !isServe && !asksForHelp) continue;
    const command = program.command(`${name} ${argument}`).description(help);
    addFlags(command, own).action(() => {
      invocation = invocationOf(name as CommandName, command);
    });
  }
  addFlags(program, flags).version(mutestVersion(), "-V, --version", "print the version");

  try {
    // The protocol puts a server's own flags after `--`.
    program.parse(isServe && argv.includes("--") ? argv.toSpliced(argv.indexOf("--"), 1) : argv, {
      from: "user",
    });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw usageError(reworded(error.message));
  }
  return invocation;
}

function addFlags(command: Command, own: Flag[]): Command {
  for (const flag of own) command.addOption(toOption(flag));
  return command.optionsGroup("General:").helpOption("-h, --help", "print this help");
}

function invocationOf(name: CommandName | "run", command: Command): Invocation {
  const { config, ...all } = { ...command.parent?.opts(), ...command.opts() };
  const asked = flags.filter(({ key }) => key in listings && key in all);
  if (asked.length > 1) {
    throw usageError(
      `${asked[0]?.long} cannot go with ${asked[1]?.long}: each prints and exits. Drop one of them.`,
    );
  }
  const given = Object.fromEntries(Object.entries(all).filter(([key]) => !(key in listings)));
  const listing = name === "run" ? (asked[0]?.key as Listing | undefined) : undefined;
  if (name === "run" || name === "audit") given.targets = command.args;
  return { command: listing ?? name, operands: command.args, given, config };
}

function reworded(message: string): string {
  const [fault = "", suggestion] = message.replace(/^error: /, "").split("\n");
  const sentence = fault.charAt(0).toUpperCase() + fault.slice(1).replace(/\.$/, "");
  return `${sentence}. ${suggestion?.slice(1, -1) ?? "See mutest --help."}`;
}
