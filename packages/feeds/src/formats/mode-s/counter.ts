import type { Context } from '../../format.ts';
import { decodeMessage } from './message.ts';
import { Receiver } from './receiver.ts';

const TICKS_A_SECOND = 12e6;
/** A frame synthesised by multilateration has this magic value in place of a counter. */
const MLAT = 0xff004d4c4154;
/** A counter that jumps further than this belongs to a restarted receiver, or to another one. */
const [LONGEST_STEP_BACK, LONGEST_STEP] = [60, 3600];
/** This many frames are buffered to infer whether the counter is a 12 MHz clock or GPS time. */
const SAMPLE = 200;

/** A receiver with GPS puts the second of the day in the counter's top 18 bits, and nanoseconds in the other 30. */
const GPS_SECOND = 2 ** 30;
const fromGps = (count: number) => Math.floor(count / GPS_SECOND) + (count % GPS_SECOND) / 1e9;
const fromTicks = (count: number) => count / TICKS_A_SECOND;

interface Counted {
  frame: Uint8Array;
  count: number;
  line?: number;
}

/** Live frames are timestamped on arrival, and recorded ones by the receiver's 48-bit counter. */
export class CountedFrames {
  private held: Counted[] = [];
  private toSeconds?: (count: number) => number;
  private time?: number;
  private last = NaN;

  constructor(
    private readonly context: Context,
    private readonly receiver = new Receiver(context),
  ) {}

  take(frame: Uint8Array, count: number, line?: number): void {
    if (this.context.now) return this.receiver.take(frame, this.context.now(), line);
    if (!this.toSeconds) {
      if (this.held.push({ frame: frame.slice(), count, line }) >= SAMPLE) this.flush();
      return;
    }
    if (isCount(count)) {
      const seconds = this.toSeconds(count);
      const step = seconds - this.last;
      this.last = seconds;
      if (this.time === undefined) this.context.undated();
      this.time = (this.time ?? 0) + (step > -LONGEST_STEP_BACK && step < LONGEST_STEP ? step : 0);
    }
    this.receiver.take(frame, this.time, line);
  }

  flush(): void {
    if (this.toSeconds) return;
    const counted = this.held.filter(({ count }) => isCount(count));
    this.toSeconds = countsGpsTime(counted) ? fromGps : fromTicks;
    if (counted.length > 0) {
      this.context.undated();
      this.time = 0;
    }
    for (const { frame, count, line } of this.held.splice(0)) this.take(frame, count, line);
  }
}

const isCount = (count: number) => count !== 0 && count !== MLAT;

/** An aircraft sends positions about 0.5 s apart. GPS nanoseconds misread as 12 MHz ticks would make that 40 s. */
function countsGpsTime(frames: Counted[]): boolean {
  if (frames.some(({ count }) => count % GPS_SECOND >= 1e9 || fromGps(count) > 86_401)) return false;
  const lastCounts = new Map<number, number>();
  const gaps: number[] = [];
  for (const { frame, count } of frames) {
    const message = decodeMessage(frame);
    if (typeof message !== 'object' || !message.cpr) continue;
    const gap = count - (lastCounts.get(message.address) ?? NaN);
    if (gap > 0) gaps.push(fromTicks(gap));
    lastCounts.set(message.address, count);
  }
  return gaps.filter((gap) => gap > 30).length > 0.75 * gaps.length;
}
