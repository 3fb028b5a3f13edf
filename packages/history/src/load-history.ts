import { clamp, type Report } from '@datablock/core';
import type { History, ReportBatches } from './history.ts';
import { MemoryHistory, NOTHING_TO_PLAY } from './memory-history.ts';
import { type HistoryPart, readBlock } from './parts.ts';
import { packBlock, unpackBlock } from './recording/block.ts';
import { MAX_IN_BLOCK } from './recording/cutter.ts';
import { StoredHistory } from './stored-history.ts';

/** So many reports are sorted at a time: about 25 MB. Fewer stay as they are. */
const SORTED_AT_ONCE = 4 * MAX_IN_BLOCK;
/** Reading a moment of an unsorted file takes a block from every sorted lot, so blocks are small where time is sparse. */
const ENOUGH = { reports: 2048, seconds: 60 };
/** A block spells out each target's texts, so with many targets it is larger: this many reports for each, up to a limit. */
const CROWDED = { perTarget: 4, reports: 8192 };

/** Puts bytes away, and gives the means to get them back. */
export type SpillStore = (bytes: Uint8Array) => Promise<() => Promise<Uint8Array>>;

const inMemory: SpillStore = (bytes) => {
  const copy = bytes.slice();
  return Promise.resolve(() => Promise.resolve(copy));
};

/** A history of any number of reports, which may come in any order. Nothing of them is rounded. */
export async function loadHistory(batches: ReportBatches, stash = inMemory): Promise<History> {
  const pieces: HistoryPart[] = [];
  let held: Report[] = [];

  async function packHeld() {
    for (const reports of blocksOf(held.sort((a, b) => a.time - b.time))) pieces.push(await pieceOf(reports, stash));
    held = [];
  }

  for await (const batch of batches)
    for (const report of batch) if (held.push(report) >= SORTED_AT_ONCE) await packHeld();
  if (pieces.length === 0) return new MemoryHistory(held.sort((a, b) => a.time - b.time));
  await packHeld();
  const history = new StoredHistory(pieces);
  if (!history.bounds) throw new Error(NOTHING_TO_PLAY);
  return history;
}

function* blocksOf(reports: Report[]): Generator<Report[]> {
  const ids = new Set<string>();
  for (let first = 0, next = 1; next <= reports.length; next++) {
    const { id, time } = reports[next - 1];
    const wanted = clamp(CROWDED.perTarget * ids.add(id).size, ENOUGH.reports, CROWDED.reports);
    const isEnough = next - first >= wanted && time - reports[first].time >= ENOUGH.seconds;
    if (!isEnough && next - first < MAX_IN_BLOCK && next < reports.length) continue;
    yield reports.slice(first, next);
    first = next;
    ids.clear();
  }
}

async function pieceOf(reports: Report[], stash: SpillStore): Promise<HistoryPart> {
  const { bytes, summary } = packBlock(reports, { exact: true });
  const fetch = await stash(bytes);
  return { summary, read: (...span) => readBlock(summary, async () => unpackBlock(await fetch()), ...span) };
}
