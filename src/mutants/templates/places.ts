// Where a source has templates. This needs no framework, so it also works on the sources in a stored report.
import { ts } from "ts-morph";
import { finder } from "../../../mutators/support/declared.ts";
import type { Source } from "../../model/source.ts";
import { memoizeWeakly } from "../../util/collections.ts";
import { extractScripts, isComponent, isHtml } from "../../util/components.ts";
import { importsIn } from "../noise/imports.ts";
import { keyOf } from "../noise/values.ts";
import { parseSource } from "../parse.ts";
import type { Span } from "../tokens.ts";

const decoratorsIn = finder(ts.isDecorator);

/** What is between the quotes of each `template` of Angular's `@Component`. */
export const inlineTemplates = memoizeWeakly((source: Source): Span[] => {
  if (!source.text.includes("@angular/core")) return [];
  const tree = parseSource(source).compilerNode;
  const importOf = importsIn(tree);
  return decoratorsIn(tree).flatMap(({ expression }) => {
    const { module, name } = importOf(expression) ?? {};
    const [settings] = ts.isCallExpression(expression) ? expression.arguments : [];
    if (module !== "@angular/core" || name !== "Component") return [];
    if (!settings || !ts.isObjectLiteralExpression(settings)) return [];
    return settings.properties.flatMap((each) =>
      ts.isPropertyAssignment(each) && keyOf(each) === "template" && ts.isStringLiteralLike(each.initializer)
        ? { start: each.initializer.getStart() + 1, end: each.initializer.end - 1 }
        : [],
    );
  });
});

const blocksOf = memoizeWeakly(({ text }: Source): Span[] => extractScripts(text).blocks);

/** Whether an edit is in markup, where no probe, switch or syntax tree of the source reaches. */
export function isInTemplate(source: Source, edit: Span): boolean {
  const holds = ({ start, end }: Span): boolean => start <= edit.start && edit.end <= end;
  if (isComponent(source.file)) return !blocksOf(source).some(holds);
  return isHtml(source.file) || inlineTemplates(source).some(holds);
}
