/** A repair empties the tests' temporary folder, so what outlives a run must be made with another. */
export async function withTmp<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const { TMPDIR, TMP, TEMP } = process.env;
  Object.assign(process.env, { TMPDIR: folder, TMP: folder, TEMP: folder });
  try {
    return await work();
  } finally {
    Object.assign(process.env, { TMPDIR, TMP, TEMP });
  }
}
