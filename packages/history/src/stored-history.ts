import type { Bounds, Report } from '@datablock/core';
import { fixHistogram } from './histogram.ts';
import type { History } from './history.ts';
import { type HistoryPart, mergeRuns, sortedRunsOf } from './parts.ts';
import { boundsOfAll } from './recording/summary.ts';

/** A history of which only the summaries of its pieces are in memory. */
export class StoredHistory implements History {
  growing = false;
  start = Infinity;
  end = -Infinity;
  #pieces: HistoryPart[] = [];
  #counts: number[] | undefined;
  #bounds: Bounds | undefined;

  constructor(parts: HistoryPart[]) {
    this.parts = parts;
  }

  get parts(): HistoryPart[] {
    return this.#pieces;
  }

  set parts(parts: HistoryPart[]) {
    this.#pieces = parts;
    this.#counts = this.#bounds = undefined;
    // Once all has been deleted, viewers stay where they are.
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

  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]> {
    return mergeRuns(sortedRunsOf(this.#pieces, after, until, spacing));
  }

  get #summaries() {
    return this.#pieces.map(({ summary }) => summary);
  }
}
