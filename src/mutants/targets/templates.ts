import { join, posix } from "node:path";
import { readText } from "../../model/source.ts";
import { installedPackage } from "../../project/installed.ts";
import { addTo } from "../../util/collections.ts";
import { isHtml } from "../../util/components.ts";
import { orElse } from "../../util/disk.ts";

const TEMPLATE_URL = /\btemplateUrl["']?\s*:\s*(["'`])([^"'`\n]+)\1/g;

/** By HTML file: the files of Angular components that name it as their template. */
export function templateOwners(root: string, files: string[]): Map<string, string[]> {
  const owners = new Map<string, string[]>();
  const pages = new Set(files.filter(isHtml));
  const folders = new Set(Array.from(pages, (file) => posix.dirname(file)));
  if (![...folders].some((folder) => installedPackage(join(root, folder), "@angular/compiler")))
    return owners;
  for (const file of files.filter((each) => /\.m?ts$/.test(each))) {
    const text = orElse(() => readText(join(root, file)), "");
    if (!text.includes("@angular/core")) continue;
    for (const [, , url = ""] of text.matchAll(TEMPLATE_URL)) {
      const page = posix.join(posix.dirname(file), url);
      if (pages.has(page)) addTo(owners, page, file);
    }
  }
  return owners;
}
