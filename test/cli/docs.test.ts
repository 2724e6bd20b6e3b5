import { readFileSync } from "node:fs";
import { join } from "node:path";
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
