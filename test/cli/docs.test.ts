import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../../src/cli/commands.ts";
import { flags, helpOf, usageOf } from "../../src/cli/flags.ts";
import { optionGroups, optionTable } from "../../src/config/table.ts";
import { repo } from "../support/project.ts";

const page = readFileSync(join(repo, "docs/options.md"), "utf8").replaceAll("\r\n", "\n");

test.each([...new Set(flags.map(({ heading }) => heading))])(
  "docs/options.md has the table for: %s",
  (heading) => {
    const rows = [
      ...flags
        .filter((flag) => flag.heading === heading && !flag.hidden)
        .map((flag) => {
          const key = flag.long.startsWith("--no-") ? `${flag.key}: false` : flag.key;
          return [`\`${usageOf(flag)}\``, flag.key in optionTable ? `\`${key}\`` : "", helpOf(flag)];
        }),
      ...Object.entries(optionGroups[heading] ?? {}).flatMap(([key, { configOnly, help }]) =>
        configOnly ? [["", `\`${key}\``, help]] : [],
      ),
    ];
    const table = [["Flag", "Config key", "Meaning"], ["---", "---", "---"], ...rows].map(
      (cells) => `| ${cells.join(" | ")} |`,
    );
    expect(page.split(`### ${heading}\n\n`)[1]?.split("\n\n")[0]).toBe(table.join("\n"));
  },
);

test("docs/options.md has every command", () => {
  for (const [name, { argument }] of Object.entries(commands))
    expect(page).toContain(`mutest ${name} ${argument}`);
});

test("each link in the README and the docs leads to a file, and to a heading of it", () => {
  const read = (file) => readFileSync(join(repo, file), "utf8");
  const anchorsOf = (file) =>
    read(file)
      .match(/(?<=^#+ ).+/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const pages = readdirSync(join(repo, "docs")).filter((name) => name.endsWith(".md"));
  const links = ["README.md", "CHANGELOG.md", "DESIGN.md", ...pages.map((name) => `docs/${name}`)].flatMap(
    (from) =>
      Array.from(read(from).matchAll(/\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?(?<!\()\)/g), ([, path, anchor]) => ({
        from,
        to: path ? join(dirname(from), path) : from,
        anchor,
      })),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  const isBroken = ({ to, anchor }) =>
    !existsSync(join(repo, to)) || (anchor && !anchorsOf(to).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);
});

const spansIn = (text) => Array.from(text.matchAll(/`([^`\n]+)`/g), ([, span]) => span);

test("each message in docs/troubleshooting.md is still in the source", () => {
  const source = readdirSync(join(repo, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => readFileSync(join(repo, "src", file), "utf8"))
    .join("\n");
  const headingsAndFirstCells = readFileSync(join(repo, "docs/troubleshooting.md"), "utf8").match(
    /^### .+|^\| `[^|]+/gm,
  );
  const phrases = spansIn(headingsAndFirstCells.join("\n")).flatMap((message) => message.split("…"));
  expect(phrases.length).toBeGreaterThan(30);
  expect(phrases.filter((phrase) => !source.includes(phrase.trim()))).toEqual([]);
});

test("each path in DESIGN.md exists", () => {
  const paths = spansIn(readFileSync(join(repo, "DESIGN.md"), "utf8")).filter((span) =>
    /^(src|mutators|scripts|test|fixtures)\/[\w./-]*$/.test(span),
  );
  expect(paths.length).toBeGreaterThan(30);
  expect(paths.filter((path) => !existsSync(join(repo, path)))).toEqual([]);
});
