import type { Report } from '@datablock/core';
import type { ReportBatches } from '@datablock/history';
import { firstValueFrom, timer } from 'rxjs';

/** Tracking this many reports takes a millisecond or two. */
const REPORTS_PER_SLICE = 250;
/** A turn on the thread ends after this many seconds, or after this many reports if there is no clock. */
const TURN = { seconds: 0.004, reports: 5000 };

/** A reader shares its thread with others, and may be cancelled. */
export interface Reader {
  now?(): number;
  /** Resolves when the reader may use the thread again. */
  takeTurn?(): Promise<void>;
  isCancelled?(): boolean;
}

class Semaphore {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  async acquire(): Promise<void> {
    if (this.#free-- <= 0) await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  release(): void {
    this.#free++;
    this.#waiting.shift()?.();
  }
}

/** A read holds some megabytes, so a thread has only so many under way. A playback's step never queues behind a seek. */
const READS = { short: new Semaphore(16), long: new Semaphore(8) };

/** Passes reports on in slices, and gives up the thread every few milliseconds. It ends early if the reader is cancelled. */
export async function* timeSliced(
  read: () => ReportBatches | undefined,
  reader: Reader,
  length: keyof typeof READS = 'long',
): AsyncGenerator<Report[]> {
  await READS[length].acquire();
  try {
    if (reader.isCancelled?.()) return;
    let [began, count] = [reader.now?.() ?? 0, 0];
    for await (const batch of read() ?? []) {
      // An empty batch stands for a block that was searched in vain, which takes time too.
      for (let at = 0; at === 0 || at < batch.length; at += REPORTS_PER_SLICE) {
        if (count >= TURN.reports || Math.abs((reader.now?.() ?? 0) - began) >= TURN.seconds) {
          await (reader.takeTurn?.() ?? firstValueFrom(timer(0)));
          [began, count] = [reader.now?.() ?? 0, 0];
        }
        if (reader.isCancelled?.()) return;
        const slice = batch.slice(at, at + REPORTS_PER_SLICE);
        count += slice.length;
        yield slice;
      }
    }
  } finally {
    READS[length].release();
  }
}
