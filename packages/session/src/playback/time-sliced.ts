import { clamp, type Report } from '@datablock/core';
import type { ReportBatches } from '@datablock/history';
import { firstValueFrom, timer } from 'rxjs';

/** Tracking this many reports takes a millisecond or two. */
const REPORTS_PER_SLICE = 250;
/** A turn on the thread ends after this many seconds, or after this many reports if there is no clock. */
const TURN = { seconds: 0.004, reports: 5000 };
/** After so many seconds, a background reader rests so many times as long as each turn, which counts up to a limit. */
const REST = { afterS: 0.5, times: 5, maxTurnS: 0.02 };

/** A reader shares its thread with others, and may be cancelled. */
export interface Reader {
  now?(): number;
  /** Resolves when the reader may use the thread again. */
  takeTurn?(): Promise<void>;
  isCancelled?(): boolean;
  isInBackground?(): boolean;
}

const takeTurnOf = (reader: Reader) => reader.takeTurn?.() ?? firstValueFrom(timer(0));

/** Long work that nobody waits for takes a small share of the thread, so that its viewer is not taken for a costly one. */
export function inBackground(reader: Reader, isInBackground: () => boolean): Reader {
  const now = () => reader.now?.() ?? 0;
  let [began, worked] = [now(), 0];
  async function takeTurn() {
    const seconds = clamp(now() - began, 0, REST.maxTurnS);
    if ((worked += seconds) > REST.afterS && isInBackground()) await firstValueFrom(timer(1000 * REST.times * seconds));
    await takeTurnOf(reader);
    began = now();
  }
  return { ...reader, takeTurn, isInBackground };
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
const READS = { short: new Semaphore(16), long: new Semaphore(8), background: new Semaphore(8) };

/** Passes reports on in slices, and gives up the thread every few milliseconds. It ends early if the reader is cancelled. */
export async function* timeSliced(
  read: () => ReportBatches | undefined,
  reader: Reader,
  length: 'short' | 'long' = 'long',
): AsyncGenerator<Report[]> {
  const reads = READS[reader.isInBackground?.() ? 'background' : length];
  await reads.acquire();
  try {
    if (reader.isCancelled?.()) return;
    let [began, count] = [reader.now?.() ?? 0, 0];
    for await (const batch of read() ?? []) {
      // An empty batch stands for a block that was searched in vain, which takes time too.
      for (let at = 0; at === 0 || at < batch.length; at += REPORTS_PER_SLICE) {
        if (count >= TURN.reports || Math.abs((reader.now?.() ?? 0) - began) >= TURN.seconds) {
          await takeTurnOf(reader);
          [began, count] = [reader.now?.() ?? 0, 0];
        }
        if (reader.isCancelled?.()) return;
        const slice = batch.slice(at, at + REPORTS_PER_SLICE);
        count += slice.length;
        yield slice;
      }
    }
  } finally {
    reads.release();
  }
}
