/** How a process ended, as the rest of a sentence about it. */
export function describeExit({ code, signal }: { code?: number | null; signal?: string | null }): string {
  return signal ? `was ended by ${signal}` : `exited with ${code}`;
}
