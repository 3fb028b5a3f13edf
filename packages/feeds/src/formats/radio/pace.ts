import type { DecodeContext } from '../../format.ts';
import { Recent } from './recent.ts';

/** An aircraft broadcasts its position twice a second. */
export const SQUITTER_INTERVAL_S = 0.5;

/** A log without timestamps gets an estimated clock, which advances at the rate of its most frequently heard target. */
export class EstimatedClock {
  private clock = 0;
  private notified = false;
  private readonly lastFixes = new Recent<string | number, number>();

  constructor(private readonly context: DecodeContext) {}

  now(): number {
    if (!this.notified) {
      this.context.notice('it has no times, so its pace is estimated from how often targets report');
      this.context.markUndated();
      this.notified = true;
    }
    return this.clock;
  }

  /** The clock advances so that a new fix comes at least `seconds` after its target's previous one. */
  advance(target: string | number, seconds: number): number {
    this.clock = Math.max(this.now(), (this.lastFixes.get(target) ?? -Infinity) + seconds);
    return this.lastFixes.set(target, this.clock);
  }
}
