/** Whether it is a framework's own timeout for a test or a hook. */
export const isTimeout = (message: string): boolean =>
  /^(\w*Error: |thrown: "|.* hook.*: )?((Test|Hook|test) timed out|Exceeded timeout of|Timeout of \d+ms exceeded)/.test(
    message,
  );
