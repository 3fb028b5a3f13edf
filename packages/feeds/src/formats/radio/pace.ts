import type { Context } from '../../format.ts';
import { Recent } from './recent.ts';

/** An aircraft broadcasts its position twice a second. */
export const SQUITTER_INTERVAL = 0.5;

/** A log without timestamps gets an estimated clock, which advances at the rate of its most frequently heard target. */
export class Pace {
  private clock = 0;
  private told = false;
  private readonly lastFixes = new Recent<string | number, number>();

  constructor(private readonly context: Context) {}

  now(): number {
    if (!this.told) {
      this.context.notice('it has no times, so its pace is estimated from how often targets report');
      this.context.undated();
      this.told = true;
    }
    return this.clock;
  }

  /** The clock advances so that a new fix comes at least `seconds` after its target's previous one. */
  after(target: string | number, seconds: number): number {
    this.clock = Math.max(this.now(), (this.lastFixes.get(target) ?? -Infinity) + seconds);
    return this.lastFixes.set(target, this.clock);
  }
}
