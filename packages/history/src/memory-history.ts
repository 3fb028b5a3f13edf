import { type Bounds, isFix, type Report, trimmedBounds } from '@datablock/core';
import { emptyHistogram } from './histogram.ts';
import type { History } from './history.ts';
import { packBlock } from './recording/block.ts';
import { type ReportSummary, summarizeReports } from './recording/summary.ts';
import { newBlockKey, type StoredBlock } from './stored-blocks.ts';

/** The bounds are estimated from a sample of about this many fixes. */
const BOUNDS_SAMPLE = 20_000;
/** Another thread gets the reports in blocks of this many. */
const SHARED_BLOCK = 4096;

export const NOTHING_TO_PLAY = 'there is nothing to play: no report has a position';

/** This history holds all its reports in one array. */
export class MemoryHistory implements History {
  readonly start: number;
  readonly end: number;
  readonly growing = false;
  readonly counts: number[];
  readonly bounds: Bounds | undefined;
  readonly #reports: Report[];
  #blocks: StoredBlock[] | undefined;
  #summary: ReportSummary | undefined;

  /** The reports must be in time order. */
  constructor(reports: Report[]) {
    const fixes = reports.filter(isFix);
    if (fixes.length === 0) throw new Error(NOTHING_TO_PLAY);
    this.#reports = reports;
    this.start = fixes[0].time;
    this.end = fixes[fixes.length - 1].time;

    const { counts, binAt } = emptyHistogram(this.start, this.end);
    for (const { time } of fixes) counts[Math.min(Math.floor(binAt(time)), counts.length - 1)]++;
    this.counts = counts;

    // The sample's stride is irrational, so it cannot fall in step with targets that report in turn.
    const share = BOUNDS_SAMPLE / fixes.length;
    const sample = fixes.filter((_, i) => (i * Math.SQRT2) % 1 < share);
    this.bounds = trimmedBounds(sample.map(({ lon, lat }) => [lon, lat]));
  }

  get summary(): ReportSummary {
    return (this.#summary ??= summarizeReports(this.#reports));
  }

  read(after: number, until: number): Report[][] {
    return [this.#reports.slice(this.#firstAfter(after), this.#firstAfter(until))];
  }

  blocks(after: number, until: number): StoredBlock[] {
    const [first, end] = [this.#firstAfter(after) / SHARED_BLOCK, this.#firstAfter(until) / SHARED_BLOCK];
    return (this.#blocks ??= lazyBlocksOf(this.#reports)).slice(Math.floor(first), Math.ceil(end));
  }

  #firstAfter(time: number): number {
    let [low, high] = [0, this.#reports.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#reports[middle].time <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The reports are in time order. A block is packed when it is first loaded, and is neither rounded nor downsampled. */
export function lazyBlocksOf(reports: Report[]): StoredBlock[] {
  return Array.from({ length: Math.ceil(reports.length / SHARED_BLOCK) }, (_, i) => {
    const first = i * SHARED_BLOCK;
    let bytes: Uint8Array | undefined;
    const load = () => (bytes ??= packBlock(reports.slice(first, first + SHARED_BLOCK), { exact: true }).bytes);
    return { key: newBlockKey(), start: reports[first].time, encoding: 'plain', keepsDetail: true, load };
  });
}
