import type { SegmentFile } from '@datablock/history';
import { open } from 'node:fs/promises';

export interface SegmentHandle extends SegmentFile {
  /** Changes when another file takes this one's name. */
  identity: string;
  close(): Promise<void>;
}

/** A file as long as it is now. */
export async function openSegmentFile(path: string): Promise<SegmentHandle> {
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

/** A recorder names each segment by the time at which it began it, and knows its own by that. */
const OWN = /^(\d{4}-\d\d-\d\d)T(\d\d)-(\d\d)-(\d\d\.\d{3})Z\.mcap$/;

/** A recorder changes no more than this many segments, the last by name. */
export const MUTABLE_SEGMENTS = 3;

export const isSegmentName = (name: string) => /^[^.].*\.mcap$/i.test(name);

export const segmentNameAt = (ms: number) => `${new Date(ms).toISOString().replaceAll(':', '-')}.mcap`;

/** Milliseconds since 1970, or NaN if no recorder gave the name. */
export const segmentStartMs = (name: string) => (OWN.test(name) ? Date.parse(name.replace(OWN, '$1T$2:$3:$4Z')) : NaN);
