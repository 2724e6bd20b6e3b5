// Gives each run a clean page in the browser that Vitest's Playwright provider keeps open.

import { randomUUID } from "node:crypto";
import type { TestProject } from "vitest/node";
import { intercept } from "../../../runtime/core/intercept.ts";
import { messageOf } from "../../../util/errors.ts";

interface Page {
  evaluate<T>(script: string): Promise<T>;
  keyboard: { up(key: string): Promise<void> };
  mouse: { move(x: number, y: number): Promise<void> };
}

interface Context {
  close(): Promise<void>;
  clearCookies(): Promise<void>;
  unrouteAll(): Promise<void>;
  pages(): Page[];
}

interface Provider {
  pages: Map<string, Page>;
  contexts: Map<string, Context>;
}

/** A plain run has all its test files in one page, so a later one meets what an earlier one has stored. */
const takeStored = `(async () => {
  const known = [{ ...localStorage }, { ...sessionStorage }, document.cookie];
  localStorage.clear();
  sessionStorage.clear();
  const others = await Promise.all([indexedDB.databases(), globalThis.caches?.keys(), navigator.serviceWorker?.getRegistrations()]);
  return { known: JSON.stringify(known), hasOthers: others.some((list) => list?.length > 0) };
})()`;

const NOTHING = '[{},{},""]';

/** The result ends a run's page. It gives a summary of what that has stored, if anything. */
export function cleanPages(project: TestProject): () => Promise<string | undefined> {
  const { provider, state } = project.browser as unknown as {
    provider: Provider;
    state: { orchestrators: Map<string, unknown> };
  };
  let spare: { page: Page; context: Context } | undefined;
  // Commands and the DevTools protocol can change a tab in ways that no navigation undoes.
  let mayBeChanged = Object.keys(project.config.browser.commands ?? {}).length > 0;
  intercept(provider, "getCDPSession", (proceed, args) => ((mayBeChanged = true), proceed(args)));
  // A new tab takes three times as long as a navigation, which gives a new realm too.
  intercept(provider, "openBrowserPage", (proceed, args) => {
    if (!spare) return proceed(args);
    provider.contexts.set(String(args[0]), spare.context);
    provider.pages.set(String(args[0]), spare.page);
    return spare.page;
  });

  async function clean(page: Page, context: Context): Promise<string | undefined> {
    const { known, hasOthers } = await page.evaluate<{ known: string; hasOthers: boolean }>(takeStored);
    const keys = ["Shift", "Control", "Alt", "Meta"].map((key) => page.keyboard.up(key));
    await Promise.all([...keys, page.mouse.move(-1, -1), context.clearCookies(), context.unrouteAll()]);
    if (!hasOthers && !mayBeChanged && context.pages().length === 1) spare = { page, context };
    return hasOthers ? randomUUID() : known === NOTHING ? undefined : known;
  }

  return async () => {
    const [[page], [context]] = [provider.pages.values(), provider.contexts.values()];
    spare = undefined;
    const stored = page && context && (await clean(page, context).catch(messageOf));
    if (!spare) await context?.close();
    for (const each of [
      provider.pages,
      provider.contexts,
      state.orchestrators,
      Reflect.get(project, "_browserReadySessions"),
    ])
      each.clear();
    return stored;
  };
}
