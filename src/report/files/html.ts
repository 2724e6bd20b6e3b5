import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { RunResult } from "../../model/result.ts";
import { caveatsOf } from "../parts/caveats.ts";
import { printableLine } from "../parts/text.ts";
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
`;

const STYLE = `
body { margin: 0 }
aside { padding: 0.25rem 1rem; background: #fef3c7; color: #451a03; font: 14px system-ui, sans-serif }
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

function caveatsHtml(result: RunResult): string {
  const escape = (text: string): string =>
    printableLine(text).replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const blocks = caveatsOf(result).map(({ heading, items }) => {
    const list = items.map((item) => `<li>${escape(item)}</li>`).join("");
    return `<p>${heading}</p>${list && `<ul>${list}</ul>`}`;
  });
  return blocks.length > 0 ? `<aside>${blocks.join("")}</aside>` : "";
}
