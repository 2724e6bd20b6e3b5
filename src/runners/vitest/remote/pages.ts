// Gives each run a clean page in the browser that Vitest's Playwright provider keeps open.
import { messageOf } from "../../../util/errors.ts";

interface Page {
  evaluate<T>(script: string): Promise<T>;
}

interface Private {
  _browserReadySessions: Set<string>;
  browser?: {
    provider?: { pages: Map<string, Page>; contexts: Map<string, { close(): Promise<void> }> };
    state: { orchestrators: Map<string, { $close(): void }> };
  };
}

/** A plain run has all its test files in one page, so a later one meets these. The contents of a database are not known. */
const stored = `(async () => JSON.stringify([
  { ...localStorage }, { ...sessionStorage }, document.cookie,
  (await indexedDB.databases()).map(() => Math.random()), (await globalThis.caches?.keys() ?? []).map(() => Math.random()),
]))()`;

export const EMPTY = '[{},{},"",[],[]]';

/** Closes the project's pages, with all that they have stored. Gives a summary of that. */
export async function closePages(project: object): Promise<string> {
  const { browser, _browserReadySessions: ready } = project as Private;
  const { pages, contexts } = browser?.provider ?? {};
  const summaries = await Promise.all(
    [...(pages?.values() ?? [])].map((page) => page.evaluate<string>(stored).catch(messageOf)),
  );
  await Promise.all([...(contexts?.values() ?? [])].map((context) => context.close()));
  for (const each of [pages, contexts, ready, browser?.state.orchestrators]) each?.clear();
  return summaries.join();
}
