/** A long history is stored in pieces, which may overlap in time, and is read by merging them. */
import type { Report } from '@datablock/core';
import { Recent } from './recent.ts';
import type { Block } from './recording/block.ts';
import { reportsOf } from './recording/rows.ts';
import { PERIOD_S, type ReportSummary } from './recording/summary.ts';

/** Playing comes back to a block at every step, so this many reports stay unpacked: about 25 MB. */
const unpacked = new Recent<object, Block>(300_000);
/** What a block costs beyond its reports, in reports. */
const BLOCK_WEIGHT = 50;

/** Reports in time order, none of them before `start`. They are not read until they are asked for. */
export interface SortedRun {
  start: number;
  batches(): AsyncIterable<Report[]> | Iterable<Report[]>;
}

/** A block, or a file of them. */
export interface HistoryPart {
  readonly summary: ReportSummary;
  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]>;
}

/** Reads the block that `key` stands for. `load` gives none if it is damaged. */
export async function* readBlock(
  key: object,
  load: () => Promise<Block | undefined> | Block,
  ...span: Parameters<HistoryPart['read']>
): AsyncGenerator<Report[]> {
  const block = unpacked.get(key) ?? (await load());
  if (!block) return;
  unpacked.set(key, block, block.masks.length + BLOCK_WEIGHT);
  yield reportsOf(block, ...span);
}

/** The pieces that have anything in a span. One target with a wrong clock makes a piece long, but not full. */
export function sortedRunsOf(
  pieces: Iterable<HistoryPart>,
  after: number,
  until: number,
  spacing?: number,
): SortedRun[] {
  const touches = (period: number) => (period + 1) * PERIOD_S > after && period * PERIOD_S <= until;
  const runs: SortedRun[] = [];
  for (const piece of pieces) {
    const { start, end, periods } = piece.summary;
    if (end > after && start <= until && periods.some(touches))
      runs.push({ start, batches: () => piece.read(after, until, spacing) });
  }
  return runs;
}

/** Holds one batch of each run that has begun. */
export async function* mergeRuns(runs: SortedRun[]): AsyncGenerator<Report[]> {
  const waiting = runs.toSorted((a, b) => a.start - b.start).reverse();
  let open: Cursor[] = [];
  try {
    while (waiting.length + open.length > 0) {
      const known = open.reduce((time, { last }) => Math.min(time, last), Infinity);
      const next = waiting.at(-1);
      if (next && next.start <= known) {
        open.push(new Cursor(next));
        waiting.pop();
      } else {
        const parts = open.map((cursor) => cursor.takeUntil(known));
        yield parts.length === 1 ? parts[0] : ([] as Report[]).concat(...parts).sort((a, b) => a.time - b.time);
      }
      for (const cursor of open) if (cursor.isEmpty) await cursor.refill();
      open = open.filter((cursor) => !cursor.isEmpty);
    }
  } finally {
    for (const cursor of open) await cursor.close();
  }
}

class Cursor {
  readonly #batches: AsyncGenerator<Report[], void>;
  #batch: Report[] = [];
  #at = 0;

  constructor(run: SortedRun) {
    this.#batches = (async function* () {
      for await (const batch of run.batches()) if (batch.length > 0) yield batch;
    })();
  }

  get isEmpty(): boolean {
    return this.#at === this.#batch.length;
  }

  get last(): number {
    return this.#batch[this.#batch.length - 1].time;
  }

  takeUntil(time: number): Report[] {
    const from = this.#at;
    while (!this.isEmpty && this.#batch[this.#at].time <= time) this.#at++;
    return this.#batch.slice(from, this.#at);
  }

  async refill(): Promise<void> {
    this.#batch = (await this.#batches.next()).value ?? [];
    this.#at = 0;
  }

  async close(): Promise<void> {
    await this.#batches.return();
  }
}
