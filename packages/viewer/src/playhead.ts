import { Replay } from '@datablock/core';
import type { History } from './history.ts';

/** Reports a second, over the parts of the history that are not gaps. */
function reportRateOf({ start, end, counts }: History): number {
  const heard = counts.filter((count) => count > 0);
  const seconds = ((end - start) * heard.length) / counts.length;
  return seconds > 0 ? heard.reduce((sum, count) => sum + count) / seconds : Infinity;
}

/** The traffic of a history, from one time onwards. It moves only forwards: a seek makes a new one. */
export class Playhead {
  readonly traffic: Replay;
  readonly #history: History;
  readonly #causal: boolean;
  #readUntil: number;

  constructor(history: History, from: number, { causal = false } = {}) {
    // The rate counts later reports too, so a causal replay does without it, and looks as far back as any does.
    this.traffic = new Replay({ causal, reportRate: causal ? 0 : reportRateOf(history) });
    this.#history = history;
    this.#causal = causal;
    this.#readUntil = from - this.traffic.warmUp;
  }

  async moveTo(time: number, speed: number): Promise<void> {
    const { end, growing } = this.#history;
    const until = Math.min(this.traffic.wantedUntil(time, speed), growing ? end : Infinity);
    if (until > this.#readUntil) {
      for await (const reports of this.#history.read(this.#readUntil, until)) this.traffic.add(reports);
      this.#readUntil = until;
      // That nothing follows is itself knowledge of the future.
      if (until >= end && !growing && !this.#causal) this.traffic.finish();
    }
    this.traffic.advance(time);
  }
}
