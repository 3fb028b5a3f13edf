/** A long history is stored in parts, which may overlap in time. Reading it is a k-way merge of the parts. */
import type { Bounds, Report } from '@datablock/core';
import { LRUCache } from 'lru-cache';
import { fixHistogram } from './histogram.ts';
import type { History, ReportBatches } from './history.ts';
import type { Block } from './recording/block.ts';
import { reportsOf } from './recording/rows.ts';
import { boundsOfAll, mergeSummaries, PERIOD_S, type ReportSummary } from './recording/summary.ts';

/** Playback rereads a block at each step, so 300,000 reports (25 MB) stay unpacked. A block's overhead counts as 50. */
const unpacked = new LRUCache<object, Block>({ maxSize: 300_000, sizeCalculation: ({ masks }) => masks.length + 50 });

/** A sorted run yields reports in time order, none before `start`. It is not read until the merge reaches it. */
export interface SortedRun {
  start: number;
  batches(): ReportBatches;
}

/** A part is one block, or a file of blocks. */
export interface HistoryPart {
  readonly summary: ReportSummary;
  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]>;
}

/** A stored history keeps only its parts' summaries in memory. */
export class StoredHistory implements History {
  growing = false;
  start = Infinity;
  end = -Infinity;
  #parts: HistoryPart[] = [];
  #counts: number[] | undefined;
  #bounds: Bounds | undefined;
  #summary: ReportSummary | undefined;

  constructor(parts: HistoryPart[]) {
    this.parts = parts;
  }

  get parts(): HistoryPart[] {
    return this.#parts;
  }

  set parts(parts: HistoryPart[]) {
    this.#parts = parts;
    this.#counts = this.#bounds = this.#summary = undefined;
    // When every part has been deleted, the old start and end remain, so that viewers stay where they are.
    if (!parts.some(({ summary }) => summary.bounds)) return;
    this.start = parts.reduce((time, { summary }) => Math.min(time, summary.firstFix), Infinity);
    this.end = parts.reduce((time, { summary }) => Math.max(time, summary.lastFix), -Infinity);
  }

  get counts(): number[] {
    return (this.#counts ??= fixHistogram(this.#summaries, this.start, this.end));
  }

  get bounds(): Bounds | undefined {
    return (this.#bounds ??= boundsOfAll(this.#summaries));
  }

  get summary(): ReportSummary {
    return (this.#summary ??= mergeSummaries(this.#summaries));
  }

  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]> {
    return mergeRuns(sortedRunsOf(this.#parts, after, until, spacing));
  }

  get #summaries() {
    return this.#parts.map(({ summary }) => summary);
  }
}

/** Reads a block through the LRU cache, in which `key` identifies it. `load` returns undefined for a damaged block. */
export async function* readBlock(
  key: object,
  load: () => Promise<Block | undefined> | Block,
  ...span: Parameters<HistoryPart['read']>
): AsyncGenerator<Report[]> {
  const block = unpacked.get(key) ?? (await load());
  if (!block) return;
  unpacked.set(key, block);
  yield reportsOf(block, ...span);
}

/** Returns a run for each part with reports in a span. Periods are checked, as one wrong clock can stretch a part. */
export function sortedRunsOf(parts: Iterable<HistoryPart>, after: number, until: number, spacing?: number) {
  const touches = (period: number) => (period + 1) * PERIOD_S > after && period * PERIOD_S <= until;
  const runs: SortedRun[] = [];
  for (const part of parts) {
    const { start, end, periods } = part.summary;
    if (end > after && start <= until && periods.some(touches))
      runs.push({ start, batches: () => part.read(after, until, spacing) });
  }
  return runs;
}

/** Merges sorted runs into one stream in time order, with one batch of each open run in memory. */
export async function* mergeRuns(runs: SortedRun[]): AsyncGenerator<Report[]> {
  const waiting = runs.toSorted((a, b) => a.start - b.start).reverse();
  let open: Cursor[] = [];
  try {
    while (waiting.length + open.length > 0) {
      const completeUntil = open.reduce((time, { lastTime }) => Math.min(time, lastTime), Infinity);
      const next = waiting.at(-1);
      if (next && next.start <= completeUntil) {
        open.push(new Cursor(next));
        waiting.pop();
      } else {
        const slices = open.map((cursor) => cursor.takeUntil(completeUntil));
        yield slices.length === 1 ? slices[0] : ([] as Report[]).concat(...slices).sort((a, b) => a.time - b.time);
      }
      for (const cursor of open) if (cursor.isEmpty) await cursor.refill();
      open = open.filter((cursor) => !cursor.isEmpty);
    }
  } finally {
    for (const cursor of open) await cursor.batches.return();
  }
}

class Cursor {
  readonly batches: AsyncGenerator<Report[], void>;
  #batch: Report[] = [];
  #at = 0;

  constructor(run: SortedRun) {
    this.batches = (async function* () {
      for await (const batch of run.batches()) if (batch.length > 0) yield batch;
    })();
  }

  get isEmpty(): boolean {
    return this.#at === this.#batch.length;
  }

  get lastTime(): number {
    return this.#batch[this.#batch.length - 1].time;
  }

  takeUntil(time: number): Report[] {
    const from = this.#at;
    while (!this.isEmpty && this.#batch[this.#at].time <= time) this.#at++;
    return this.#batch.slice(from, this.#at);
  }

  async refill(): Promise<void> {
    [this.#batch, this.#at] = [(await this.batches.next()).value ?? [], 0];
  }
}
