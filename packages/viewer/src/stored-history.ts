import type { Bounds, Report } from '@datablock/core';
import { boundsOfAll } from '@datablock/proto';
import { countsOf } from './counts.ts';
import type { History } from './history.ts';
import { inTimeOrder, type Piece, runsOf } from './pieces.ts';

/** A history of which only the summaries of its pieces are in memory. */
export class StoredHistory implements History {
  growing = false;
  start = Infinity;
  end = -Infinity;
  #pieces: Piece[] = [];
  #counts: number[] | undefined;
  #bounds: Bounds | undefined;

  constructor(pieces: Piece[]) {
    this.pieces = pieces;
  }

  get pieces(): Piece[] {
    return this.#pieces;
  }

  set pieces(pieces: Piece[]) {
    this.#pieces = pieces;
    this.#counts = this.#bounds = undefined;
    // Once all has been deleted, viewers stay where they are.
    if (!pieces.some(({ summary }) => summary.bounds)) return;
    this.start = pieces.reduce((time, { summary }) => Math.min(time, summary.firstFix), Infinity);
    this.end = pieces.reduce((time, { summary }) => Math.max(time, summary.lastFix), -Infinity);
  }

  get counts(): number[] {
    return (this.#counts ??= countsOf(this.#summaries, this.start, this.end));
  }

  get bounds(): Bounds | undefined {
    return (this.#bounds ??= boundsOfAll(this.#summaries));
  }

  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]> {
    return inTimeOrder(runsOf(this.#pieces, after, until, spacing));
  }

  get #summaries() {
    return this.#pieces.map(({ summary }) => summary);
  }
}
