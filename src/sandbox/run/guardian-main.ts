import { text } from "node:stream/consumers";
import { returnLoans } from "../confine/loans.ts";
import { recoverAsGuardian } from "../in-place/recover.ts";
import { endProcessesOf, logsIn, removeScratchDir } from "../scratch-dir.ts";
import { STARTING } from "./guardian.ts";

const [dir = "", since, inPlaceRoot, leaders] = process.argv.slice(2);

await text(process.stdin);
endProcessesOf(dir, Number(since), leaders?.match(/\d+/g)?.map(Number));
returnLoans(logsIn(dir));
// Tests that no shell has frozen may have written until now.
const wereFrozen = leaders !== undefined && !leaders.includes(STARTING);
if (inPlaceRoot) recoverAsGuardian(dir, inPlaceRoot, wereFrozen ? 0 : Date.now());
removeScratchDir(dir);
