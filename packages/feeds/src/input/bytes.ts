export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function concat(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export async function* prepend(head: Uint8Array, rest: Chunks): AsyncGenerator<Uint8Array, void> {
  yield head;
  yield* rest;
}
