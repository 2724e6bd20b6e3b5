import { commandLine, type Word } from "./words.ts";

/**
 * Flags by what may follow them as separate words: `true` or `false`, one value, or a list of values.
 * Each pattern sees a flag without its `=value`, and a long one in lower case without inner hyphens.
 */
export interface Flags {
  switches?: RegExp;
  values?: RegExp;
  lists?: RegExp;
}

export function flagName(word: Word | undefined): string {
  const name = word?.text.split("=")[0] ?? "";
  if (!name.startsWith("--")) return name.startsWith("-") ? name : "";
  return `--${name
    .replace(/^--no-/, "")
    .replaceAll("-", "")
    .toLowerCase()}`;
}

/** Whether the flag is given, and not as `--no-flag` or `--flag=false`. */
export function isOn(words: Word[], flag: RegExp): boolean {
  return words.some(
    (word, index) =>
      flag.test(flagName(word)) && !/^--no-|=false$/.test(word.text) && words[index + 1]?.text !== "false",
  );
}

export function dropFlags(words: Word[], flags: Flags): { kept: Word[]; dropped: string[] } {
  const kept: Word[] = [];
  const dropped: string[] = [];
  const rest = [...words];
  while (rest.length > 0 && rest[0]?.text !== "--") {
    const length = flagLength(rest, flags);
    if (length === 0) {
      kept.push(...rest.splice(0, 1));
      continue;
    }
    dropped.push(commandLine(rest.splice(0, length)));
    // File names that followed it must not become the values of the flag before it.
    const firstFlag = kept.findIndex((word) => flagName(word));
    if (firstFlag >= 0) kept.splice(firstFlag, 0, ...rest.splice(0, plainWords(rest)));
  }
  return { kept: [...kept, ...rest], dropped };
}

/** How many words the first flag takes up, or 0 when it is none of `flags`. */
function flagLength([flag, ...rest]: Word[], { switches, values, lists }: Flags): number {
  const name = flagName(flag);
  const following = /^--no-|=/.test(flag?.text ?? "") ? 0 : plainWords(rest);
  if (switches?.test(name)) return following > 0 && /^(true|false)$/.test(rest[0]?.text ?? "") ? 2 : 1;
  if (lists?.test(name)) return 1 + following;
  return values?.test(name) ? 1 + Math.min(following, 1) : 0;
}

function plainWords(words: Word[]): number {
  const flag = words.findIndex((word) => flagName(word));
  return flag < 0 ? words.length : flag;
}

/** The index of the first word that is neither a flag nor the value of one, or the length when there is none. */
export function firstOperand(words: Word[], takesValue: (flag: string) => boolean): number {
  let index = 0;
  for (let word = words[0]; word && flagName(word); word = words[index]) {
    if (word.text === "--") return index + 1;
    index += !/^--no-|=/.test(word.text) && takesValue(flagName(word)) && !flagName(words[index + 1]) ? 2 : 1;
  }
  return Math.min(index, words.length);
}
