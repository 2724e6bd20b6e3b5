import fc from "fast-check";
import { expect, test } from "vitest";
import { framed, frameReader } from "../../src/server/frames.ts";
import { newestFirst } from "../../src/server/newest-first.ts";

function readInPieces(text, sizes) {
  const [bytes, read, frames] = [Buffer.from(text), frameReader(), []];
  for (let at = 0, index = 0; at < bytes.length; index++)
    frames.push(...read(bytes.subarray(at, (at += sizes[index % sizes.length]))));
  return frames;
}

const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });

test("bodies come back whole, however the stream is cut", () => {
  const bodies = fc.array(fc.oneof(fc.string({ unit: "grapheme" }), fc.constant(framed("inner"))));
  fc.assert(
    fc.property(bodies, sizes, (sent, cuts) => {
      expect(readInPieces(sent.map(framed).join(""), cuts)).toEqual(sent.map((body) => ({ body })));
    }),
    { seed: 1 },
  );
});

test.each([
  `{"jsonrpc":"2.0"}\n`,
  "hello",
  "Content-Length: -1\r\n\r\n{}",
  "Content-Length: many\r\n\r\n{}",
  "Content-Length: 2\n\n{}",
  "Content-Length: 99999999999\r\n\r\n{}",
  "Content-Type: text/plain\r\n\r\n{}",
  "x".repeat(9000),
])("after one fault for %.40j, the next message is read", (garbage) => {
  fc.assert(
    fc.property(sizes, (cuts) => {
      expect(readInPieces(garbage + framed("next"), cuts)).toEqual([
        { fault: expect.any(String) },
        { body: "next" },
      ]);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("other headers, any case, a byte-order mark and a trailing line break are no faults", () => {
  const text = `Content-Type: application/json\r\ncontent-length:5\r\n\r\n\uFEFF{}\r\n${framed("[]")}`;
  expect(readInPieces(text, [1])).toEqual([{ body: "{}" }, { body: "[]" }]);
});

test("a newer job goes first, the older one starts again, and a stop rejects what is left", async () => {
  const stop = new AbortController();
  const inTurn = newestFirst(stop.signal);
  const events = [];
  const endless = inTurn((signal) => {
    events.push("old");
    if (events.length > 1) queueMicrotask(() => stop.abort(new Error("stopped")));
    return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  }).catch(({ message }) => message);
  expect(await inTurn(async () => events.push("new"))).toBe(2);
  expect(await endless).toBe("stopped");
  expect(events).toEqual(["old", "new", "old"]);
});
