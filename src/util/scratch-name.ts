import { basename } from "node:path";

/** The owner's process id, then four digits for the machine and six at random. Short, for the sake of sockets. */
export const SCRATCH_NAME = /^mutest-(\d+)-([0-9a-f]{4})[0-9A-Za-z]{6}$/;

/** Whether it is the temporary folder of a run. */
export const isScratchDir = (path: string): boolean => SCRATCH_NAME.test(basename(path));
