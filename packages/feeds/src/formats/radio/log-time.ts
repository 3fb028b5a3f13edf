import type { DecodeContext } from '../../decoder/format.ts';
import { parseTimestamp } from '../../values/time.ts';
import { decoderCache } from './cache.ts';

/** A number beside a message is a timestamp only from the year 2000 to 2100. Others are counters or signal levels. */
const [MIN_LOG_TIME, MAX_LOG_TIME] = [9.46e8, 4.1e9];
const MAX_TIMESTAMP_LENGTH = 60;

/** Loggers write a timestamp before or after each message. Text that is not one gives NaN. */
export function parseLogTime(text: string): number {
  if (text.length > MAX_TIMESTAMP_LENGTH) return NaN;
  const time = parseTimestamp(text.replace(/^[\s,;|"[]+|[\s,;|:>"\]-]+$/g, ''), 'dmy');
  return time > MIN_LOG_TIME && time < MAX_LOG_TIME ? time : NaN;
}

/** An aircraft broadcasts its position twice a second. */
export const SQUITTER_INTERVAL_S = 0.5;

/** A log without timestamps gets an estimated clock, which advances at the rate of its most frequently heard target. */
export class EstimatedClock {
  #clock = 0;
  #notified = false;
  readonly #lastFixes = decoderCache<string | number, number>();
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  now(): number {
    if (!this.#notified) {
      this.#context.notice('it has no times, so its pace is estimated from how often targets report');
      this.#context.markUndated();
      this.#notified = true;
    }
    return this.#clock;
  }

  /** The clock advances so that a new fix comes at least `seconds` after its target's previous one. */
  advance(target: string | number, seconds: number): number {
    this.#clock = Math.max(this.now(), (this.#lastFixes.get(target) ?? -Infinity) + seconds);
    this.#lastFixes.set(target, this.#clock);
    return this.#clock;
  }
}
