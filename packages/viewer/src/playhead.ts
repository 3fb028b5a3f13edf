import { Replay, REPLAY_WARM_UP_S } from '@datablock/core';
import type { History } from './history.ts';

/** The traffic of a history, from one time onwards. It moves only forwards: a seek makes a new one. */
export class Playhead {
  readonly traffic: Replay;
  readonly #history: History;
  readonly #causal: boolean;
  #readUntil: number;

  constructor(history: History, from: number, { causal = false } = {}) {
    this.traffic = new Replay({ causal });
    this.#history = history;
    this.#causal = causal;
    this.#readUntil = from - REPLAY_WARM_UP_S;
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
