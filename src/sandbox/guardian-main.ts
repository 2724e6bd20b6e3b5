import { text } from "node:stream/consumers";
import { endProcessesOf, removeScratchDir } from "./scratch-dir.ts";

const [dir = "", since] = process.argv.slice(2);

await text(process.stdin);
endProcessesOf(dir, Number(since));
removeScratchDir(dir);
