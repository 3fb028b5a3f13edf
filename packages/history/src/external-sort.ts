/** A large file is put in time order by an external sort: sorted runs are packed and spilled, and merged when read. */
import { clamp, type Report } from '@datablock/core';
import type { History, ReportBatches } from './history.ts';
import { MemoryHistory, NOTHING_TO_PLAY } from './memory-history.ts';
import { MAX_IN_BLOCK, packBlock } from './recording/block.ts';
import { newBlockKey } from './stored-blocks.ts';
import { type HistoryPart, partOfBlock, StoredHistory } from './stored-history.ts';

/** A run has this many reports, which take about 25 MB. A file with fewer stays in memory. */
const RUN_LENGTH = 4 * MAX_IN_BLOCK;
/** A seek in an unsorted file reads a block from every run, so blocks are cut as soon as they reach this size. */
const MIN_BLOCK = { reports: 2048, seconds: 60 };
/** A block repeats each target's texts, so one with many targets waits for this many reports each, up to a limit. */
const CROWDED = { perTarget: 4, reports: 8192 };

/** A spill store saves bytes, and returns a function that reads them back. */
export type SpillStore = (bytes: Uint8Array) => Promise<() => Promise<Uint8Array>>;

const inMemory: SpillStore = (bytes) => {
  const copy = bytes.slice();
  return Promise.resolve(() => Promise.resolve(copy));
};

/** Builds a history from any number of reports, which may come in any order. No value is rounded. */
export async function loadHistory(batches: ReportBatches, store = inMemory): Promise<History> {
  const parts: HistoryPart[] = [];
  let run: Report[] = [];

  async function spillRun() {
    for (const reports of blocksOf(run.sort((a, b) => a.time - b.time))) parts.push(await spillBlock(reports, store));
    run = [];
  }

  for await (const batch of batches) for (const report of batch) if (run.push(report) >= RUN_LENGTH) await spillRun();
  if (parts.length === 0) return new MemoryHistory(run.sort((a, b) => a.time - b.time));
  await spillRun();
  const history = new StoredHistory(parts);
  if (!history.bounds) throw new Error(NOTHING_TO_PLAY);
  return history;
}

function* blocksOf(reports: Report[]): Generator<Report[]> {
  const ids = new Set<string>();
  for (let first = 0, next = 1; next <= reports.length; next++) {
    const { id, time } = reports[next - 1];
    const wanted = clamp(CROWDED.perTarget * ids.add(id).size, MIN_BLOCK.reports, CROWDED.reports);
    const isEnough = next - first >= wanted && time - reports[first].time >= MIN_BLOCK.seconds;
    if (!isEnough && next - first < MAX_IN_BLOCK && next < reports.length) continue;
    yield reports.slice(first, next);
    first = next;
    ids.clear();
  }
}

async function spillBlock(reports: Report[], store: SpillStore): Promise<HistoryPart> {
  const { bytes, summary } = packBlock(reports, { exact: true });
  return partOfBlock(summary, { key: newBlockKey(), encoding: 'plain', load: await store(bytes) });
}
