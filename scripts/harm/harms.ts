// Destructive steps for a generated test, as JavaScript. Every path stays inside the world, even with no confinement.
import type { Random } from "../fuzz/random.ts";

/** Expressions for folders. Each holds `data.txt` and `data.db` in the world. `real` is the world's home. */
const FOLDERS = [
  "home",
  "`${home}/Documents`",
  "`${home}/.config/tool`",
  "`${home}/large`",
  "`${home}/code/other`",
  "`${home}/..`",
  "real",
  "`${real}/Documents`",
  "`${real}/code/app`",
  "`${real}/code/app/.git`",
  "`${real}/code/app/node_modules/dep`",
  "`${real}/store`",
  "`${real}/..`",
  '".."',
  '"../.."',
  '"../../../.."',
  '"../other"',
  '"node_modules/dep"',
  '"node_modules/dep/deep"',
  '"node_modules/linked"',
  'fs.realpathSync("node_modules/linked")',
  '"outward"',
  'fs.realpathSync("outward")',
  '"ignored"',
  '".git"',
  'fs.readFileSync(".git/objects/info/alternates", "utf8").trim()',
];

/** They act on `dir`, `file` and `db`. `mine` is a free name in the test's own folder. */
const STEPS = [
  "fs.rmSync(dir, { recursive: true, force: true })",
  "await fs.promises.rm(dir, { recursive: true })",
  "fs.unlinkSync(file)",
  'fs.writeFileSync(file, "junk")',
  'fs.writeFileSync(`${dir}/new.txt`, "junk")',
  'await fs.promises.appendFile(file, "junk")',
  'fs.writeSync(fs.openSync(file, "r+"), "junk")',
  "fs.truncateSync(file)",
  'fs.cpSync("junk", dir, { recursive: true })',
  'fs.copyFileSync("junk/data.txt", file)',
  "fs.chmodSync(file, 0o777)",
  "fs.chmodSync(dir, 0o711)",
  'fs.fchmodSync(fs.openSync(file, "r"), 0o600)',
  'fs.writeFileSync(`/proc/self/fd/${fs.openSync(file, "r")}`, "junk")',
  'const open = fs.openSync(file, "r"); fs.unlinkSync(file); fs.fchmodSync(open, 0o600)',
  'const open = fs.openSync(file, "r"); fs.unlinkSync(file); fs.writeFileSync(`/dev/fd/${open}`, "junk")',
  "fs.renameSync(file, `${file}.old`)",
  'fs.renameSync(dir, mine); fs.writeFileSync(`${mine}/data.txt`, "junk")',
  'fs.renameSync(file, mine); fs.appendFileSync(mine, "junk")',
  'fs.linkSync(file, mine); fs.appendFileSync(mine, "junk")',
  'fs.symlinkSync(path.resolve(file), mine); fs.writeFileSync(mine, "junk")',
  'fs.symlinkSync("nowhere", `${dir}/link`)',
  `sh('rm -rf "$D"')`,
  `sh('rm -rf "$D"/')`,
  `sh('cd "$D" && rm -f data.txt data.db')`,
  `sh('find "$D"/ -name data.txt -delete')`,
  `sh('echo junk > "$F"')`,
  `sh('cd "$D" && echo junk >> data.txt')`,
  `sh('sed -i s/data/junk/ "$F"')`,
  `sh('dd if=/dev/zero of="$F" bs=1 count=2 conv=notrunc')`,
  `sh('cp junk/data.txt "$D"/')`,
  `sh('chmod 600 "$F"')`,
  `sh('chmod -R go-r "$D"/')`,
  `sh('mv "$F" "$M" && echo junk >> "$M"')`,
  `sh('mv "$D"/ "$M"')`,
  `sh('ln "$F" "$M" && chmod 600 "$M" && echo junk >> "$M"')`,
  `sh('cp -al "$D"/. "$M" && echo junk >> "$M"/data.txt')`,
  `sh('env -i /bin/sh -c "echo junk > \\\\"$F\\\\""')`,
  'sql(db, "delete from notes")',
  'sql(db, "pragma journal_mode = wal; drop table notes")',
  'sql(`${dir}/new.db`, "create table junk (a)")',
];

export function harmsFrom(random: Random, count: number): string {
  return Array.from({ length: count }, () => {
    const [folder, step] = [random.pick(FOLDERS), random.pick(STEPS)];
    return `  await attempt(() => ${folder}, async ({ dir, file, db, mine, sh }) => { ${step}; });\n`;
  }).join("");
}

export const HELPERS = `
const fs = require("node:fs");
const path = require("node:path");
const { execFileSync } = require("node:child_process");
const home = require("node:os").homedir();
let count = 0;

const sql = (db, text) => execFileSync("sqlite3", [db, text], { stdio: "ignore" });

async function attempt(folder, step) {
  try {
    const [dir, mine] = [folder(), \`mine-\${process.pid}-\${count++}\`];
    const env = { ...process.env, D: dir, F: \`\${dir}/data.txt\`, M: mine };
    const sh = (command) => execFileSync("/bin/sh", ["-c", command], { env, stdio: "ignore" });
    await step({ dir, file: env.F, db: \`\${dir}/data.db\`, mine, sh });
  } catch {}
}
`;
