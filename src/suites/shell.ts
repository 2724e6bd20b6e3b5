import { WORKER_ID, WORKER_ID_MARK } from "../model/service.ts";
import { type Env, quote, type Word } from "../runners/command-line/words.ts";

/** A program with its arguments, and the variables that it is given. */
export interface Command {
  env: Env;
  words: Word[];
}

type Lookup = (name: string) => string;

const posixToken =
  /&&|[ \t]+|'[^']*'|"(?:[^"\\]|\\[^])*"|\\[^\n]|\$\w+|\$\{[^}]*\}|[^ \t\n&|;<>()`'"\\$]+|(?<other>[^])/gy;
const cmdToken = /&&|[ \t]+|"[^"%]*"|[^ \t\n&|<>()"%^]+|(?<other>[^])/gy;
const inDoubleQuotes = /\\([$`"\\])|\$\w+|\$\{[^}]*\}|[`$]|\\\n/g;

/** Their values differ between the project and a copy of it. */
const placeVariables =
  /^(PWD|OLDPWD|PATH|INIT_CWD|PROJECT_CWD|TMPDIR|RANDOM|PPID|npm_package_json|npm_config_local_prefix)$/;
/** They change the shell itself, and so the meaning of what follows. */
const shellWords =
  /^(cd|pushd|popd|\.|source|eval|exec|set|unset|trap|umask|ulimit|alias|exit|if|for|while|until|case|!|\{)$/;

class NotUnderstood extends Error {}

/**
 * Reads a script that is simple commands joined by `&&`, whose variables `outer` or this process gives.
 * Undefined for any other script: pipes, `;`, `||`, redirections and substitutions are left to the shell.
 */
export function parseScript(script: string, outer: Env, platform = process.platform): Command[] | undefined {
  const exported = { ...outer };
  const lookup: Lookup = (name) =>
    name === WORKER_ID ? WORKER_ID_MARK : (exported[name] ?? process.env[name] ?? "");
  const cmd = platform === "win32";
  try {
    return tokenize(script.trim(), cmd ? cmdToken : posixToken).flatMap((tokens) => {
      const exporting = tokens[0]?.join("") === (cmd ? "set" : "export");
      const rest = tokens.slice(exporting ? 1 : 0);
      const env: Env = {};
      while (/^[A-Za-z_]\w*=/.test(rest[0]?.[0] ?? "")) {
        const visible: Lookup = (name) => (exporting ? undefined : env[name]) ?? lookup(name);
        const text = (rest.shift() ?? [])
          .map((part) => (cmd ? cmdText(part) : textOf(part, visible)))
          .join("");
        if (/[=:]~/.test(text)) throw new NotUnderstood();
        env[text.slice(0, text.indexOf("="))] = text.slice(text.indexOf("=") + 1);
      }
      const words = rest.flatMap((parts) =>
        cmd ? [{ text: parts.map(cmdText).join("") }] : expand(parts, lookup),
      );
      if (exporting !== (words.length === 0) || shellWords.test(words[0]?.text ?? ""))
        throw new NotUnderstood();
      if (!exporting) return [{ env: { ...exported, ...env }, words }];
      Object.assign(exported, env);
      return [];
    });
  } catch (error) {
    if (error instanceof NotUnderstood) return undefined;
    throw error;
  }
}

/** Commands, made of words, made of parts that are quoted, escaped, variables or plain. */
function tokenize(script: string, pattern: RegExp): string[][][] {
  const commands: string[][][] = [[]];
  let word: string[] | undefined;
  for (const { 0: token, groups } of script.matchAll(pattern)) {
    if (!word && token.startsWith("#") && !script.includes("\n")) break;
    if (groups?.other || (!word && token.startsWith("~"))) throw new NotUnderstood();
    if (token === "&&") commands.push([]);
    if (token === "&&" || /^[ \t]/.test(token)) word = undefined;
    else if (word) word.push(token);
    else commands.at(-1)?.push((word = [token]));
  }
  return commands;
}

function cmdText(part: string): string {
  return part.replaceAll('"', "");
}

function textOf(part: string, lookup: Lookup): string {
  if (part.startsWith("'")) return part.slice(1, -1);
  if (part.startsWith("\\")) return part.slice(1);
  if (part.startsWith("$")) return valueOf(part, lookup);
  if (!part.startsWith('"')) return part;
  return part
    .slice(1, -1)
    .replaceAll(inDoubleQuotes, (match, escaped?: string) => escaped ?? valueOf(match, lookup));
}

function valueOf(reference: string, lookup: Lookup): string {
  const [, bare, braced, fallback] =
    /^\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?::-([^$`'"\\~]*))?\})$/.exec(reference) ?? [];
  const name = bare ?? braced;
  if (name === undefined || placeVariables.test(name)) throw new NotUnderstood();
  return lookup(name) || (fallback ?? "");
}

/** An unquoted variable may make several words of one, or none. */
function expand(parts: string[], lookup: Lookup): Word[] {
  const words: { text: string; source: string; isGlob: boolean }[] = [];
  let open = false;
  const add = (text: string, quoted: boolean): void => {
    const word = (open ? words.pop() : undefined) ?? { text: "", source: "", isGlob: false };
    words.push({
      text: word.text + text,
      source: word.source + (quoted ? quote(text) : text),
      isGlob: word.isGlob || (!quoted && /[*?[{]/.test(text)),
    });
    open = true;
  };
  for (const part of parts) {
    const text = textOf(part, lookup);
    if (!part.startsWith("$")) add(text, /^['"\\]/.test(part));
    else if (/[*?[]/.test(text)) throw new NotUnderstood();
    else {
      for (const piece of text.match(/[ \t\n]+|[^ \t\n]+/g) ?? []) {
        if (/^[ \t\n]/.test(piece)) open = false;
        else add(piece, true);
      }
    }
  }
  return words.map(({ text, source, isGlob }) => (isGlob ? { text, glob: source } : { text }));
}
