import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { encodeRecording } from '../encode.ts';

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function collect<Item>(items: AsyncIterable<Item> | Iterable<Item>): Promise<Item[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function writeSegment(path: string, reports): Promise<Buffer> {
  const bytes = Buffer.concat(await collect(encodeRecording([reports])));
  writeFileSync(path, bytes);
  return bytes;
}

export const segmentsIn = (folder: string) => readdirSync(folder).filter((name) => name.endsWith('.mcap'));
