import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import type { RunResult } from "../../model/result.ts";
import { isWithin } from "../../mutants/targets/paths.ts";
import { plural } from "../../util/text.ts";
import { findingsOf } from "../findings/findings.ts";
import { caveatsOf } from "../parts/caveats.ts";
import { COMPACT_DIFF, diffLines } from "../parts/diff.ts";
import { gapsText, tallyOf } from "../parts/finding.ts";
import { printable, printableLine } from "../parts/text.ts";
import { placeOf, textsOf } from "../parts/view.ts";
import { jsonReport } from "./json.ts";

// The viewer decodes its links without having encoded them, so a name with a % in it would not open.
const START = `
const report = JSON.parse(document.getElementById("report").textContent);
const names = Object.keys({ ...report.files, ...report.testFiles }).flatMap((path) => path.split("/"));
const linked = new Map(names.map((name) => [new URL("#" + name, location.href).hash.slice(1), name]));
const decode = decodeURIComponent;
window.decodeURIComponent = (text) => linked.get(text) ?? decode(text);

const app = document.createElement("mutation-test-report-app");
const followTheme = () => {
  document.body.style.backgroundColor = app.themeBackgroundColor;
};
app.addEventListener("theme-changed", followTheme);
app.titlePostfix = "mutest";
app.report = report;
document.body.append(app);
addEventListener("hashchange", () => location.hash.startsWith("#mutant/") && document.getElementById("findings")?.removeAttribute("open"));
`;

const STYLE = `
body { margin: 1.5rem 0 0 }
aside { padding: 0.25rem 1rem; background: #fef3c7; color: #451a03; font: 14px system-ui, sans-serif }
#findings { margin: 0 auto; padding: 1rem; background: #fff; color: #18181b; font: 14px/1.5 system-ui, sans-serif }
#findings summary { font-size: 1.25rem; font-weight: 600; cursor: pointer }
#findings ol { max-height: 55vh; overflow: auto; margin: 0.5rem 0 0; padding-left: 2.5rem; list-style: decimal }
#findings li { margin-bottom: 0.75rem; overflow-wrap: anywhere }
#findings pre { margin: 0.25rem 0; padding: 0.5rem; overflow: auto; background: #f4f4f5 }
#findings a { color: #1d4ed8; text-decoration: underline }
aside ul { max-height: 8rem; overflow: auto; font-family: ui-monospace, monospace }
`;

/** One file that holds the viewer and the JSON report. Its policy lets it load nothing and run no other script. */
export function* htmlReport(result: RunResult): Generator<string> {
  const viewer = viewerScript();
  const hashes = [viewer, START].map(
    (script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  );
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${hashes.join(" ")}">
<title>mutest</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<!-- The viewer is mutation-testing-elements, under the Apache License 2.0. -->
<script>${viewer}</script>
</head>
<body>
${caveatsHtml(result)}
${findingsHtml(result)}
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="report">`;
  for (const piece of jsonReport(result)) yield piece.replaceAll("<", "\\u003c");
  yield `</script>
<script>${START}</script>
</body>
</html>
`;
}

function viewerScript(): string {
  const path = createRequire(import.meta.url).resolve("mutation-testing-elements/mutation-test-elements.js");
  // These would end the element, or hide its end. A browser hashes the script with its line ends made LF.
  return readFileSync(path, "utf8")
    .replace(/<(?=!--|\/script)/gi, "\\x3c")
    .replace(/\r\n?/g, "\n");
}

const MOST_FINDINGS = 200;

const escape = (text: string): string =>
  printable(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function findingsHtml(result: RunResult): string {
  const findings = findingsOf(result, { changed: result.changed });
  if (findings.length === 0) return "";
  const textOf = textsOf(result.sources);
  // The viewer leaves out the folders that all the files share.
  const files = [
    ...new Set([...result.mutants, ...(result.unfinished?.pending ?? [])].map(({ file }) => file)),
  ];
  let shared = posix.dirname(files[0]!);
  while (!files.every((file) => isWithin(shared, file)) && shared !== posix.dirname(shared))
    shared = posix.dirname(shared);
  const items = findings.slice(0, MOST_FINDINGS).map((finding) => {
    const { mutant } = finding.gaps[0];
    const link = `#mutant/${posix.relative(`/${shared}`, `/${mutant.file}`)}`;
    const test = finding.mutants.find(({ example }) => example)?.example?.test;
    const blocks = [
      diffLines(textOf(mutant.file), mutant, COMPACT_DIFF)
        .filter((line) => /^[-+]/.test(line))
        .join("\n"),
      test ?? [],
    ].flat();
    const words = gapsText(finding, (code) => `<code>${escape(code)}</code>`);
    return `<li><a href="${escape(link)}">${escape(placeOf(mutant))}</a> ${tallyOf(finding)}<br>${words}${blocks.map((each) => `<pre>${escape(each)}</pre>`).join("")}</li>`;
  });
  const heading = `${findings.length > MOST_FINDINGS ? `The top ${MOST_FINDINGS} of ` : ""}${plural(findings.length, "finding")}`;
  return `<details id="findings" open><summary>${heading}</summary><ol>${items.join("")}</ol></details>`;
}

function caveatsHtml(result: RunResult): string {
  const blocks = caveatsOf(result).map(({ heading, items }) => {
    const list = items.map((item) => `<li>${escape(printableLine(item))}</li>`).join("");
    return `<p>${heading}</p>${list && `<ul>${list}</ul>`}`;
  });
  return blocks.length > 0 ? `<aside>${blocks.join("")}</aside>` : "";
}
