import { createRequire } from "node:module";
import { join } from "node:path";
import type { Source } from "../../model/source.ts";
import { memoize, memoizeWeakly } from "../../util/collections.ts";
import { blank, extractScripts, isComponent, isHtml } from "../../util/components.ts";
import { orElse } from "../../util/disk.ts";
import { messageOf } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import type { Span } from "../tokens.ts";
import { type AngularCompiler, angularTemplate } from "./angular.ts";
import { inlineTemplates } from "./places.ts";
import type { Template } from "./slot.ts";
import { type SvelteCompiler, svelteSlots } from "./svelte.ts";
import { type VueCompiler, vueSlots } from "./vue.ts";

type Framework = Template["framework"];

const COMPILERS: Record<Framework, string[]> = {
  vue: ["vue/compiler-sfc", "@vue/compiler-sfc"],
  svelte: ["svelte/compiler"],
  angular: ["@angular/compiler"],
};

function frameworkOf(source: Source): Framework | undefined {
  if (isComponent(source.file)) return /\.vue$/i.test(source.file) ? "vue" : "svelte";
  return isHtml(source.file) || inlineTemplates(source).length > 0 ? "angular" : undefined;
}

/** Reads templates with the project's own compilers. They are given only text, so they load none of its config. */
export function templateReader(root: string, log: Log): (source: Source) => Template | undefined {
  const warnOnce = memoize((message: string) => log.warn(message));
  return memoizeWeakly((source: Source) => {
    const framework = frameworkOf(source);
    if (!framework) return undefined;
    const require = createRequire(join(root, source.file));
    const names = COMPILERS[framework];
    const path = names.map((name) => orElse(() => require.resolve(name), undefined)).find(Boolean);
    if (!path) {
      warnOnce(
        `Templates are not mutated where ${names[0]} cannot be found. Install it to have them tested.`,
      );
      return undefined;
    }
    try {
      return { framework, ...read(framework, require(path), source) };
    } catch (error) {
      log.warn(`${source.file}: its template is not mutated: ${messageOf(error).split("\n")[0]}`);
      return undefined;
    }
  });
}

function read(framework: Framework, compiler: unknown, source: Source): Omit<Template, "framework"> {
  const { file, text } = source;
  if (framework !== "angular") {
    const slots =
      framework === "vue"
        ? vueSlots(compiler as VueCompiler, text)
        : svelteSlots(compiler as SvelteCompiler, text);
    return { slots, comments: extractScripts(text).comments };
  }
  if (isHtml(file)) return angularTemplate(compiler as AngularCompiler, text);
  const each = inlineTemplates(source).map((span) =>
    angularTemplate(compiler as AngularCompiler, unescaped(text, span)),
  );
  return { slots: each.flatMap(({ slots }) => slots), comments: each.flatMap(({ comments }) => comments) };
}

/** A string's text at its own offsets. An escaped quote stays a quote, and any other escape becomes blank. */
function unescaped(text: string, { start, end }: Span): string {
  const inner = text
    .slice(start, end)
    .replace(/\\(?:(["'`$])|[^])/g, (_, kept: string | undefined) => ` ${kept ?? " "}`);
  return blank(text.slice(0, start)) + inner;
}
