export const MAX_OUTPUT_BYTES = 256 * 1024;

interface OutputTail {
  add(chunk: Buffer): void;
  text(): string;
}

/** Keeps the last `limit` bytes of a stream, in constant memory. */
export function outputTail(limit = MAX_OUTPUT_BYTES): OutputTail {
  const ring = Buffer.allocUnsafe(limit);
  let total = 0;
  return {
    add(chunk) {
      const part = chunk.subarray(Math.max(0, chunk.length - limit));
      total += chunk.length;
      const copied = part.copy(ring, (total - part.length) % limit);
      part.copy(ring, 0, copied);
    },
    text() {
      if (total <= limit) return ring.toString("utf8", 0, total);
      const tail = Buffer.concat([ring.subarray(total % limit), ring.subarray(0, total % limit)]);
      return `[${total - limit} earlier bytes left out]\n${tail.toString()}`;
    },
  };
}
