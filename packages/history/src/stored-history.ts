import type { Bounds, Report } from '@datablock/core';
import { fixHistogram } from './histogram.ts';
import type { History, ReadHints } from './history.ts';
import type { Unzstd } from './recording/chunks.ts';
import { boundsOfAll, mergeSummaries, PERIOD_S, type ReportSummary } from './recording/summary.ts';
import { readBlocks, type StoredBlock, type StoredBlocks } from './stored-blocks.ts';

/** A long history is stored in parts, which may overlap in time. A part is one block, or a file of blocks. */
export interface HistoryPart {
  readonly summary: ReportSummary;
  /** Yields at least those of its blocks that have reports in a span. */
  blocks(after: number, until: number): StoredBlocks;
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
  readonly #unzstd: Unzstd | undefined;

  constructor(parts: HistoryPart[], unzstd?: Unzstd) {
    this.#unzstd = unzstd;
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

  read(after: number, until: number, hints?: ReadHints): AsyncIterable<Report[]> {
    return readBlocks(this.blocks(after, until), { ...hints, after, until, unzstd: this.#unzstd });
  }

  blocks(after: number, until: number): StoredBlocks {
    return blocksOfParts(this.#parts, after, until);
  }

  get #summaries() {
    return this.#parts.map(({ summary }) => summary);
  }
}

export const partOfBlock = (summary: ReportSummary, block: Omit<StoredBlock, 'start'>): HistoryPart => ({
  summary,
  blocks: () => [{ ...block, start: summary.start }],
});

/** Periods are checked as well as the first and last time, because one wrong clock can stretch those. */
export function hasReportsIn({ start, end, periods }: ReportSummary, after: number, until: number): boolean {
  const touches = (period: number) => (period + 1) * PERIOD_S > after && period * PERIOD_S <= until;
  return end > after && start <= until && periods.some(touches);
}

/** Merges the blocks that the parts now have in a span. A part is not opened until the merge reaches it. */
export function blocksOfParts(parts: readonly HistoryPart[], after: number, until: number): AsyncIterable<StoredBlock> {
  const waiting = parts.filter(({ summary }) => hasReportsIn(summary, after, until));
  waiting.sort((a, b) => a.summary.start - b.summary.start).reverse();
  const open = new Map<AsyncGenerator<StoredBlock, void>, StoredBlock>();
  async function* blocksOf(part: HistoryPart) {
    yield* part.blocks(after, until);
  }
  async function advance(blocks: AsyncGenerator<StoredBlock, void>) {
    const { value } = await blocks.next();
    if (value) open.set(blocks, value);
    else open.delete(blocks);
  }
  return (async function* () {
    try {
      while (waiting.length + open.size > 0) {
        const first = open.size > 0 ? [...open].reduce((a, b) => (b[1].start < a[1].start ? b : a)) : undefined;
        if (first && !((waiting.at(-1)?.summary.start ?? Infinity) < first[1].start)) {
          yield first[1];
          await advance(first[0]);
        } else await advance(blocksOf(waiting.pop() as HistoryPart));
      }
    } finally {
      for (const blocks of open.keys()) await blocks.return();
    }
  })();
}
