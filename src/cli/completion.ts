import { usageError } from "../util/errors.ts";
import { commands, type Shell, shells } from "./commands.ts";
import { type Flag, flags } from "./flags.ts";

const offered: Flag[] = [
  ...flags.filter(({ hidden }) => !hidden),
  { key: "help", long: "--help", help: "print this help", heading: "General" },
  { key: "version", long: "--version", help: "print the version", heading: "General" },
];

const scripts: Record<Shell, (mutators: string[]) => string> = { bash, zsh, fish };

/** The built-in mutators' names are written in, so that pressing Tab never runs a project's config. */
export async function completionScript(name: string): Promise<string> {
  const shell = shells.find((each) => each === name);
  if (!shell) throw usageError(`There is no completion for "${name}". Choose one of ${shells.join(", ")}.`);
  const { builtinMutators } = await import("../../mutators/index.ts");
  return scripts[shell](builtinMutators.map((mutator) => mutator.name));
}

/** The words to offer as a flag's value; undefined for file names. */
function wordsFor({ kind }: Flag, mutators: string[]): string | undefined {
  const completes = kind?.completes ?? [];
  return completes === "files" ? undefined : (completes === "mutators" ? mutators : completes).join(" ");
}

function bash(mutators: string[]): string {
  const values = offered
    .filter(({ kind }) => kind)
    .map((flag) => {
      const words = wordsFor(flag, mutators);
      const names = [flag.short, flag.long].filter(Boolean).join("|");
      if (words === undefined) return `    ${names}) return ;;`;
      return `    ${names}) words="${words}"; compopt +o default 2>/dev/null ;;`;
    });
  const longs = (list: Flag[]): string => list.flatMap(({ long, hidden }) => (hidden ? [] : long)).join(" ");
  const own = Object.entries(commands).map(
    ([name, command]) => `          ${name}) words="${longs(command.flags)} --help" ;;`,
  );
  return `# Add to ~/.bashrc: eval "$(mutest completion bash)"
_mutest() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words
  COMPREPLY=()
  # Bash splits --flag=value into three words.
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  case $previous in
${values.join("\n")}
    completion) words="${shells.join(" ")}" ;;
    *)
      if [[ $current == -* ]]; then
        case \${COMP_WORDS[1]} in
${own.join("\n")}
          *) words="${longs(offered)}" ;;
        esac
      elif ((COMP_CWORD == 1)); then
        words="${Object.keys(commands).join(" ")}"
        # Bash offers files itself only when nothing else fits.
        if [[ $(compgen -W "$words" -- "$current") ]]; then
          local path
          while IFS= read -r path; do COMPREPLY+=("$path"); done < <(compgen -f -- "$current")
          compopt -o filenames 2>/dev/null
        fi
      fi
      ;;
  esac
  COMPREPLY+=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _mutest mutest
`;
}

function zsh(mutators: string[]): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const specs = offered.flatMap((flag) => {
    const words = wordsFor(flag, mutators);
    const action = words === undefined ? "_files" : words ? `(${words})` : " ";
    const value = flag.kind ? `:${flag.kind.placeholder}:${action}` : "";
    const help = `[${flag.help.replace(/[[\]:\\]/g, "\\$&")}]`;
    const long = `${flag.kind?.repeatable ? "*" : ""}${flag.long}${flag.kind ? "=" : ""}`;
    return [long, ...(flag.short ? [`${flag.short}+`] : [])].map((name) => quote(name + help + value));
  });
  return `#compdef mutest
# Add to ~/.zshrc, after compinit: eval "$(mutest completion zsh)"
_mutest() {
  if [[ $words[2] == completion ]]; then
    compadd ${shells.join(" ")}
    return
  fi
  _arguments -S \\
    ${specs.join(" \\\n    ")} \\
    '1: :{_alternative "commands:command:(${Object.keys(commands).join(" ")})" "files:target:_files"}' \\
    '*:target:_files'
}
if [[ $funcstack[1] == _mutest ]]; then _mutest "$@"; else compdef _mutest mutest; fi
`;
}

function fish(mutators: string[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = [
    ...Object.entries(commands).map(
      ([name, { help }]) => `-n __fish_use_subcommand -a ${name} -d ${quote(help)}`,
    ),
    `-n '__fish_seen_subcommand_from completion' -f -a '${shells.join(" ")}'`,
    ...offered.map((flag) => {
      const words = wordsFor(flag, mutators);
      const value = !flag.kind ? "" : words === undefined ? " -r" : ` -x -a '${words}'`;
      const short = flag.short ? `-s ${flag.short.slice(1)} ` : "";
      return `${short}-l ${flag.long.slice(2)}${value} -d ${quote(flag.help)}`;
    }),
  ];
  const header = "# Save it: mutest completion fish > ~/.config/fish/completions/mutest.fish\n";
  return header + lines.map((line) => `complete -c mutest ${line}\n`).join("");
}
