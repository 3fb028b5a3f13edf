import type { SegmentFile } from '@datablock/history';
import { open } from 'node:fs/promises';

export interface OpenFile extends SegmentFile {
  /** Changes when another file takes this one's name. */
  identity: string;
  close(): Promise<void>;
}

/** A file as long as it is now. */
export async function openSegmentFile(path: string): Promise<OpenFile> {
  const handle = await open(path);
  const { size, ino } = await handle.stat({ bigint: true });
  return {
    byteLength: Number(size),
    identity: String(ino),
    async slice(start, end) {
      const bytes = new Uint8Array(Math.max(end - start, 0));
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
    close: () => handle.close(),
  };
}
