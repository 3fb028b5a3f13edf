import type { Context } from '../../format.ts';
import { Recent } from './recent.ts';

/** Seconds between the positions that an aircraft sends. */
export const SQUITTER_INTERVAL = 0.5;

/** The clock of a log that has no times. It keeps pace with the target that is heard best. */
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

  /** The time of a fix that is known to come at least so many seconds after its target's last. */
  after(target: string | number, seconds: number): number {
    this.clock = Math.max(this.now(), (this.lastFixes.get(target) ?? -Infinity) + seconds);
    return this.lastFixes.set(target, this.clock);
  }
}
