export type ByteChunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function concatBytes(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export async function* prependBytes(head: Uint8Array, rest: ByteChunks): AsyncGenerator<Uint8Array, void> {
  yield head;
  yield* rest;
}
