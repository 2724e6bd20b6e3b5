// Empties the document of a DOM environment between runs. The document itself stays, since libraries hold on to it.
import { callerFiles, interceptIfPresent } from "./intercept.ts";

interface DomElement {
  innerHTML: string;
  getAttributeNames(): string[];
  removeAttribute(name: string): void;
}

interface Dom {
  document: { cookie: string; head: DomElement; body: DomElement; documentElement: DomElement };
  location: { href: string };
  history: { replaceState(state: null, title: string, url: string): void };
  localStorage?: { clear(): void };
  sessionStorage?: { clear(): void };
}

/** An environment backs `window.innerWidth` and the like with accessors, so an assignment changes no descriptor. */
function saveWindowValues(): () => void {
  const values = Object.entries(Object.getOwnPropertyDescriptors(globalThis))
    .filter(([, descriptor]) => descriptor.set && descriptor.get?.name === "get")
    .map(([key]): [string, unknown] => [key, Reflect.get(globalThis, key)])
    // happy-dom makes a new `CSS` each time it is asked, and has no way to set it.
    .filter(([key, value]) => Object.is(Reflect.get(globalThis, key), value));
  return () => {
    for (const [key, value] of values) {
      if (!Object.is(Reflect.get(globalThis, key), value)) Reflect.set(globalThis, key, value);
    }
  };
}

/** A library adds its listeners once and expects them to stay, so only the project's are removed. */
function trackListeners(targets: object[]): () => void {
  const removals: (() => void)[] = [];
  for (const target of targets) {
    interceptIfPresent(target, "addEventListener", (proceed, args) => {
      const caller = callerFiles().find((file) => !/\/worker\/(dom|intercept)\.js$/.test(file));
      if (!caller?.includes("/node_modules/")) {
        removals.push(() => Reflect.apply(Reflect.get(target, "removeEventListener"), target, args));
      }
      return proceed(args);
    });
  }
  return () => removals.splice(0).forEach((remove) => remove());
}

/** Returns a function that puts the DOM back, and says whether it could. */
export function saveDom(): () => boolean {
  if (!("document" in globalThis)) return () => true;
  const dom = globalThis as unknown as Dom;
  const { document } = dom;
  const { head, body, documentElement } = document;
  const contents = [head, body].map((element) => ({ element, html: element.innerHTML }));
  const attributes = [head, body, documentElement].map((element) => ({
    element,
    names: element.getAttributeNames(),
  }));
  const { href } = dom.location;
  const removeListeners = trackListeners([globalThis, document, body]);
  const restoreValues = saveWindowValues();

  return () => {
    try {
      restoreValues();
      removeListeners();
      for (const { element, html } of contents) element.innerHTML = html;
      for (const { element, names } of attributes) {
        for (const name of element.getAttributeNames())
          if (!names.includes(name)) element.removeAttribute(name);
      }
      for (const cookie of document.cookie.split("; ").filter(Boolean))
        document.cookie = `${cookie}; max-age=0; path=/`;
      if (dom.location.href !== href) dom.history.replaceState(null, "", href);
      dom.localStorage?.clear?.();
      dom.sessionStorage?.clear?.();
      return document.body === body && document.cookie === "";
    } catch {
      return false;
    }
  };
}
