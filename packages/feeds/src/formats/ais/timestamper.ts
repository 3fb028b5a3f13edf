import type { Report } from '@datablock/core';
import type { DecodeContext } from '../../decoder/format.ts';
import { decoderCache } from '../radio/cache.ts';
import { EstimatedClock } from '../radio/log-time.ts';
import type { AisMessage } from './payload.ts';

/** A log is taken to have no timestamps if this many messages come before its first timed position. */
const MAX_PENDING = 200;
const DEFAULT_FIX_INTERVAL_S = 10;
/** A fix whose UTC second seems more than this far ahead of its vessel's last one has arrived out of order. */
const OUT_OF_ORDER_S = 50;

/** The timestamper gives every AIS message a time, whether the input has timestamps for all, some or none of them. */
export class AisTimestamper {
  #pending: { message: AisMessage; time: number; line: number }[] | undefined = [];
  #lastTime = NaN;
  /** A live input's timestamps run this many seconds ahead of our clock. */
  #clockOffset = 0;
  readonly #estimatedClock: EstimatedClock;
  readonly #lastSeconds = decoderCache<string, number>();
  readonly #context: DecodeContext;
  readonly #onReport: (report: Report, line: number) => void;

  constructor(context: DecodeContext, onReport: (report: Report, line: number) => void) {
    this.#context = context;
    this.#onReport = onReport;
    this.#estimatedClock = new EstimatedClock(context);
  }

  push(message: AisMessage, time: number, line: number): void {
    const { report } = message;
    const now = this.#context.now?.();
    if (now !== undefined) {
      if (time) this.#clockOffset = time - now;
      report.time = time || now + this.#clockOffset;
    } else if (this.#pending) {
      const count = this.#pending.push({ message, time, line });
      if (time && report.lat !== undefined) this.#lastTime = time;
      if (this.#lastTime || count >= MAX_PENDING) this.flush();
      return;
    } else report.time = this.#lastTime ? (this.#lastTime = time || this.#lastTime) : this.#estimate(message);
    this.#onReport(report, line);
  }

  flush(): void {
    const pending = this.#pending ?? [];
    this.#pending = undefined;
    if (pending.every(({ time }) => time)) this.#lastTime ||= pending[0]?.time ?? NaN;
    for (const { message, time, line } of pending) this.push(message, time, line);
  }

  #estimate({ report: { id, lat }, second }: AisMessage): number {
    if (lat === undefined) return this.#estimatedClock.now();
    if (second === undefined) return this.#estimatedClock.advance(id, DEFAULT_FIX_INTERVAL_S);
    const step = (second - (this.#lastSeconds.get(id) ?? second) + 60) % 60;
    if (step > OUT_OF_ORDER_S) return this.#estimatedClock.now();
    this.#lastSeconds.set(id, second);
    return this.#estimatedClock.advance(id, step);
  }
}
