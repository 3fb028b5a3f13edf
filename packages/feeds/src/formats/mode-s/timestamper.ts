import type { DecodeContext } from '../../decoder/format.ts';
import { decodeModeS } from './message.ts';
import { ModeSReceiver } from './receiver.ts';

const COUNTER_HZ = 12e6;
/** readsb sends these in place of a counter: none, multilateration, UAT, "do not forward", and "any time". */
const MAGIC_COUNTS = [0, 0xff004d4c4154, 0xff004d4c4155, 0xff004d4c4160, 0xffffffffffff];
/** A counter that jumps further than this belongs to a restarted receiver, or to another one. */
const [MAX_STEP_BACK_S, MAX_STEP_S] = [60, 3600];
/** This many frames are buffered to infer whether the counter is a 12 MHz clock or GPS time. */
const SAMPLE_FRAMES = 200;

/** A receiver with GPS puts the second of the day in the counter's top 18 bits, and nanoseconds in the other 30. */
const GPS_SECOND = 2 ** 30;
const fromGps = (count: number) => Math.floor(count / GPS_SECOND) + (count % GPS_SECOND) / 1e9;
const fromTicks = (count: number) => count / COUNTER_HZ;

interface CountedFrame {
  frame: Uint8Array;
  count: number;
  line?: number;
}

/** Live frames are timestamped on arrival, and recorded ones by the receiver's 48-bit counter. */
export class FrameTimestamper {
  #pending: CountedFrame[] = [];
  #toSeconds?: (count: number) => number;
  #time?: number;
  #lastSeconds = NaN;
  readonly #context: DecodeContext;
  readonly #receiver: ModeSReceiver;

  constructor(context: DecodeContext, receiver = new ModeSReceiver(context)) {
    this.#context = context;
    this.#receiver = receiver;
  }

  push(frame: Uint8Array, count: number, line?: number): void {
    if (this.#context.now) return this.#receiver.push(frame, this.#context.now(), line);
    if (!this.#toSeconds) {
      if (this.#pending.push({ frame: frame.slice(), count, line }) >= SAMPLE_FRAMES) this.flush();
      return;
    }
    if (isCount(count)) {
      const seconds = this.#toSeconds(count);
      const step = seconds - this.#lastSeconds;
      this.#lastSeconds = seconds;
      if (this.#time === undefined) this.#context.markUndated();
      this.#time = (this.#time ?? 0) + (step > -MAX_STEP_BACK_S && step < MAX_STEP_S ? step : 0);
    }
    this.#receiver.push(frame, this.#time, line);
  }

  flush(): void {
    if (this.#toSeconds) return;
    const counted = this.#pending.filter(({ count }) => isCount(count));
    this.#toSeconds = countsGpsTime(counted) ? fromGps : fromTicks;
    if (counted.length > 0) {
      this.#context.markUndated();
      this.#time = 0;
    }
    for (const { frame, count, line } of this.#pending.splice(0)) this.push(frame, count, line);
  }
}

const isCount = (count: number) => !MAGIC_COUNTS.includes(count);

/** An aircraft sends positions about 0.5 s apart. GPS nanoseconds misread as 12 MHz ticks would make that 40 s. */
function countsGpsTime(frames: CountedFrame[]): boolean {
  if (frames.some(({ count }) => count % GPS_SECOND >= 1e9 || fromGps(count) > 86_401)) return false;
  const lastCounts = new Map<number, number>();
  const gaps: number[] = [];
  for (const { frame, count } of frames) {
    const message = decodeModeS(frame);
    if (typeof message !== 'object' || !message.cpr) continue;
    const gap = count - (lastCounts.get(message.address) ?? NaN);
    if (gap > 0) gaps.push(fromTicks(gap));
    lastCounts.set(message.address, count);
  }
  return gaps.filter((gap) => gap > 30).length > 0.75 * gaps.length;
}
