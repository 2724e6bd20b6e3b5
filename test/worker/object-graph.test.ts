import { expect, test } from "vitest";
import { nodeObjects } from "../../src/worker/builtin-state.ts";
import { objectGraph } from "../../src/worker/object-graph.ts";

function graphOf(root) {
  const graph = objectGraph(nodeObjects());
  expect(graph.add(root)).toBe(true);
  expect([graph.showsNoChange(), graph.hidesNoChange()]).toEqual([true, true]);
  return graph;
}

const shown = () => ({
  a: 1,
  b: { list: [1, 2] },
  map: new Map([[1, 2]]),
  set: new Set([1]),
  bytes: Uint8Array.of(1),
});

test.each([
  ["a value", (root) => (root.a = 2)],
  ["a new property", (root) => (root.b.more = 1)],
  ["the order of properties", (root) => (delete root.a, (root.a = 1))],
  ["an array", (root) => root.b.list.push(3)],
  ["a map", (root) => root.map.set(1, 3)],
  ["a set", (root) => root.set.clear()],
  ["a buffer", (root) => root.bytes.fill(7)],
  ["a prototype", (root) => Object.setPrototypeOf(root.b, null)],
])("a change to %s is seen and put back", (_, change) => {
  const root = shown();
  const graph = graphOf(root);
  change(root);
  expect(graph.showsNoChange()).toBe(false);
  expect(graph.restore(true)).toBe(true);
  expect(Object.entries(root)).toStrictEqual(Object.entries(shown()));
});

test("a quick restore sees only to what has changed before, and a frozen object cannot be restored", () => {
  const root = shown();
  const graph = graphOf(root);
  root.a = 2;
  graph.restore(true);
  [root.a, root.b.list[0]] = [3, 3];
  graph.restore(false);
  expect([root.a, root.b.list[0]]).toEqual([1, 3]);
  Object.freeze(root);
  expect(graph.restore(true)).toBe(false);
});

/** Made outside this module, so that their scopes do not lead to Vitest. */
test.each([
  ["a closure", "let n = 0; return { change: () => n++ }"],
  [
    "the second of two like closures",
    "const make = (n) => () => n++; return { other: make(0), change: make(0) }",
  ],
  [
    "the first of two like closures",
    "const make = (n) => () => n++; return { change: make(0), other: make(0) }",
  ],
  [
    "a closure, by a setter",
    "let n = 0; return { get n() { return n }, set n(to) { n = to }, change() { this.n = 1 } }",
  ],
  [
    "a closure, by a function that is made later",
    "let n = 0; return { change: () => [1].forEach(() => ([n] = [1])) }",
  ],
  ["a closure, by eval", "let n = 0; return { change: () => eval(atob('bisr')) }"],
  ["a private field", "return new (class { #n = 0; change() { this.#n++ } })()"],
  ["a weak map", "const all = new WeakMap(); return { change() { all.set(this, 1) } }"],
])("a change to %s is seen", (_, text) => {
  const root = new Function(text)();
  const graph = graphOf(root);
  root.change();
  expect([graph.showsNoChange(), graph.hidesNoChange()]).toEqual([true, false]);
});

test.each([
  ["a closure", "const state = { n: 0 }; return { change: () => ++state.n }"],
  ["a bound function", "return { change: function () { return ++this.n }.bind({ n: 0 }) }"],
  ["a proxy", "return new Proxy({ n: 0, change() { return ++this.n } }, {})"],
])("an object behind %s is put back", (_, text) => {
  const root = new Function(text)();
  const graph = graphOf(root);
  root.change();
  graph.restore(true);
  expect(root.change()).toBe(1);
});

test("a graph that is too large is given up", () => {
  expect(objectGraph(nodeObjects()).add(Array.from({ length: 200_000 }, () => 0))).toBe(false);
});

test("what a weak map notes about a promise is no change", () => {
  const root = new Function("const all = new WeakMap(); return { note: (key) => all.set(key, 1) }")();
  const graph = graphOf(root);
  const promise = Promise.resolve();
  const all = root.note(promise);
  expect([graph.hidesNoChange(), all.has(promise)]).toEqual([true, true]);
});
