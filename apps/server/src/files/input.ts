import { open } from 'node:fs/promises';

export const STANDARD_INPUT = '-';

export async function openInput(path: string) {
  const handle = path === STANDARD_INPUT ? undefined : await open(path);
  const stats = await handle?.stat();
  let bytesRead = 0;

  async function* chunks() {
    const stream: AsyncIterable<Uint8Array> = handle?.createReadStream({ autoClose: false }) ?? process.stdin;
    for await (const chunk of stream) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }

  // A pipe has no random access.
  const file =
    handle && stats?.isFile()
      ? {
          byteLength: stats.size,
          async slice(start: number, end = stats.size) {
            const bytes = new Uint8Array(Math.max(0, Math.min(end, stats.size) - start));
            bytesRead += (await handle.read(bytes, 0, bytes.length, start)).bytesRead;
            return bytes.buffer;
          },
        }
      : undefined;
  return { chunks: chunks(), file, bytesRead: () => bytesRead, close: () => handle?.close() };
}
