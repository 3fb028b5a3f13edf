import type { Report } from '@datablock/core';
import type { Context } from '../../format.ts';
import { Pace } from '../radio/pace.ts';
import { Recent } from '../radio/recent.ts';
import type { Message } from './payload.ts';

/** A log is taken to have no timestamps if this many messages come before its first timed position. */
const PATIENCE = 200;
const USUAL_INTERVAL = 10;
/** A fix whose UTC second seems more than this far ahead of its vessel's last one has arrived out of order. */
const OUT_OF_ORDER = 50;

/** The timestamper gives every AIS message a time, whether the input has timestamps for all, some or none of them. */
export class LogClock {
  private held: { message: Message; time: number; line: number }[] | undefined = [];
  private last = NaN;
  /** A live input's timestamps run this many seconds ahead of our clock. */
  private lead = 0;
  private readonly pace: Pace;
  private readonly seconds = new Recent<string, number>();

  constructor(
    private readonly context: Context,
    private readonly onReport: (report: Report, line: number) => void,
  ) {
    this.pace = new Pace(context);
  }

  take(message: Message, time: number, line: number): void {
    const { report } = message;
    const now = this.context.now?.();
    if (now !== undefined) {
      if (time) this.lead = time - now;
      report.time = time || now + this.lead;
    } else if (this.held) {
      const count = this.held.push({ message, time, line });
      if (time && report.lat !== undefined) this.last = time;
      if (this.last || count >= PATIENCE) this.flush();
      return;
    } else report.time = this.last ? (this.last = time || this.last) : this.estimate(message);
    this.onReport(report, line);
  }

  flush(): void {
    const held = this.held ?? [];
    this.held = undefined;
    if (held.every(({ time }) => time)) this.last ||= held[0]?.time ?? NaN;
    for (const { message, time, line } of held) this.take(message, time, line);
  }

  private estimate({ report: { id, lat }, second }: Message): number {
    if (lat === undefined) return this.pace.now();
    if (second === undefined) return this.pace.after(id, USUAL_INTERVAL);
    const step = (second - (this.seconds.get(id) ?? second) + 60) % 60;
    if (step > OUT_OF_ORDER) return this.pace.now();
    this.seconds.set(id, second);
    return this.pace.after(id, step);
  }
}
