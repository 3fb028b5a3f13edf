import type { SegmentFile } from '@datablock/history';
import { open } from 'node:fs/promises';

/** A recorder names each segment by the time at which it was created, and recognises its own segments by that. */
const OWN_NAME = /^(\d{4}-\d\d-\d\d)T(\d\d)-(\d\d)-(\d\d\.\d{3})Z\.mcap$/;

/** A recorder appends to or compacts only this many segments, the last by name. */
export const MUTABLE_SEGMENTS = 3;

export const isSegmentName = (name: string) => /^[^.].*\.mcap$/i.test(name);

export const segmentNameAt = (ms: number) => `${new Date(ms).toISOString().replaceAll(':', '-')}.mcap`;

/** A segment's start is read from its name, and is NaN if no recorder gave that name. */
export const segmentStartMs = (name: string) =>
  OWN_NAME.test(name) ? Date.parse(name.replace(OWN_NAME, '$1T$2:$3:$4Z')) : NaN;

export interface SegmentHandle extends SegmentFile {
  /** The inode changes when another file takes this one's name, as after compaction. */
  inode: string;
  close(): Promise<void>;
}

/** A handle keeps the length that its file had when it was opened. */
export async function openSegmentFile(path: string): Promise<SegmentHandle> {
  const handle = await open(path);
  const { size, ino } = await handle.stat({ bigint: true });
  return {
    byteLength: Number(size),
    inode: String(ino),
    async slice(start, end) {
      const bytes = new Uint8Array(Math.max(end - start, 0));
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
    close: () => handle.close(),
  };
}
