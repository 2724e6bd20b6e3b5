import { text } from "node:stream/consumers";
import { recoverAsGuardian } from "./journal.ts";
import { endProcessesOf, removeScratchDir } from "./scratch-dir.ts";

const [dir = "", since, inPlaceRoot, leaders = ""] = process.argv.slice(2);

await text(process.stdin);
endProcessesOf(dir, Number(since), leaders.split(" ").filter(Boolean).map(Number));
if (inPlaceRoot) recoverAsGuardian(dir, inPlaceRoot);
removeScratchDir(dir);
