import { execaSync } from "execa";
import { expect, test } from "vitest";
import { completionScript } from "../../src/cli/completion.ts";
import { flags } from "../../src/cli/flags.ts";
import { tempProject } from "../support/project.ts";

test.each([
  [["--list-f"], ["--list-files"]],
  [["src", "--min"], ["--min-score"]],
  [
    ["--engine", ""],
    ["warm", "swap"],
  ],
  [["--format", "=", "cl"], ["classic"]],
  [
    ["--engine", "="],
    ["warm", "swap"],
  ],
  [["--disable", "branch/i"], ["branch/if"]],
  [["s"], ["some file.ts", "show", "suggest", "serve"]],
  [
    ["completion", ""],
    ["bash", "zsh", "fish"],
  ],
  [["merge", "--s"], ["--sarif"]],
  [["--config", ""], []],
])("bash completes %j", async (words, offers) => {
  const script = `${await completionScript("bash")}
    COMP_WORDS=(mutest "$@"); COMP_CWORD=$#
    handler=$(complete -p mutest); handler=\${handler#*-F }; \${handler% *}
    for word in "\${COMPREPLY[@]}"; do echo "$word"; done`;
  const { stdout, stderr } = execaSync("bash", ["-c", script, "bash", ...words], {
    cwd: tempProject({ "some file.ts": "" }),
    lines: true,
  });
  expect({ stdout, stderr }).toEqual({ stdout: offers, stderr: [] });
});

test.each([
  ["zsh", "--"],
  ["fish", "-l "],
])("the script for %s has every flag", async (shell, lead) => {
  const script = await completionScript(shell);
  expect(flags.filter(({ long, hidden }) => !hidden && !script.includes(lead + long.slice(2)))).toEqual([]);
});

test("another shell is a usage error", async () => {
  await expect(completionScript("csh")).rejects.toMatchObject({ exitCode: 2 });
});
