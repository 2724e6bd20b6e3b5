interface Scripts {
  /** As long as the component's text, with all but its scripts blanked out. */
  text: string;
  extension: "ts" | "tsx" | "jsx";
  /** What is between the tags of each script, style and custom block. */
  blocks: { start: number; end: number }[];
  /** The comments in its markup. */
  comments: { start: number; end: number }[];
}

const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^"'<>])*`;
const TAG = new RegExp(
  String.raw`<!--|<(/?)(script|style|template|svelte:head|docs|i18n)(?=[\s/>])(${ATTRIBUTES})>`,
  "gi",
);
const SCRIPT_LANGUAGES = /^(|[jt]sx?|typescript|javascript)$/;
const SCRIPT_TYPES = /^(|module|ts|(text|application)\/(typescript|javascript))$/;

export function isComponent(file: string): boolean {
  return /\.(vue|svelte)$/i.test(file);
}

/** As a source, such a file is the template of an Angular component. */
export function isHtml(file: string): boolean {
  return /\.html$/i.test(file);
}

/** The scripts of a Vue or Svelte component, each at its own offset. Those inside its markup are not its own. */
export function extractScripts(component: string): Scripts {
  let text = "";
  let extension: Scripts["extension"] = "jsx";
  let depth = 0;
  const [blocks, comments]: [Scripts["blocks"], Scripts["comments"]] = [[], []];
  const kindsSeen = new Set<boolean>();
  const tags = new RegExp(TAG);
  for (let tag = tags.exec(component); tag; tag = tags.exec(component)) {
    const [, closing, name, attributes = ""] = tag;
    const start = tags.lastIndex;
    if (name === undefined) {
      tags.lastIndex = find(component, "-->", start);
      comments.push({ start: tag.index, end: tags.lastIndex + "-->".length });
    } else if (attributes.endsWith("/")) {
      continue;
    } else if (/^(template|svelte:head)$/i.test(name)) {
      depth = Math.max(0, depth + (closing ? -1 : 1));
    } else if (!closing) {
      const end = find(component, `</${name}\\s*>`, start);
      tags.lastIndex = end;
      blocks.push({ start, end });
      const [language, type] = [attribute(attributes, "lang"), attribute(attributes, "type")];
      if (depth > 0 || name.toLowerCase() !== "script") continue;
      if (!SCRIPT_LANGUAGES.test(language) || !SCRIPT_TYPES.test(type)) continue;
      // A component has one script of each kind. A later one is part of its markup.
      const isSpecial = /\s(setup|module|context)\b/.test(attributes);
      if (kindsSeen.has(isSpecial)) continue;
      kindsSeen.add(isSpecial);
      if (language === "tsx") extension = "tsx";
      else if (extension === "jsx" && /\b(ts|typescript)\b/.test(`${language} ${type}`)) extension = "ts";
      // The line break ends a comment, and the block a statement, that would run on into the second script.
      if (text) text += "\n{}";
      text += blank(component.slice(text.length, start)) + component.slice(start, end);
    }
  }
  return { text: text + blank(component.slice(text.length)), extension, blocks, comments };
}

function find(text: string, pattern: string, from: number): number {
  const search = new RegExp(pattern, "gi");
  search.lastIndex = from;
  return search.exec(text)?.index ?? text.length;
}

function attribute(attributes: string, name: string): string {
  return new RegExp(`\\s${name}\\s*=\\s*["']?([\\w/+-]*)`, "i").exec(attributes)?.[1]?.toLowerCase() ?? "";
}

export function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}
