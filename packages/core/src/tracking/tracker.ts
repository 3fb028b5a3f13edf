import { Estimate } from './estimate.ts';
import type { Report } from './report.ts';
import type { Track } from './track.ts';

/** Turns reports into tracks. It outlasts a dropped track, to keep its name and learn how rarely it reports. */
export class Tracker {
  readonly #estimates = new Map<string, Estimate>();

  /** Returns the target's new track, if the report changed it. */
  add(report: Report): Track | undefined {
    let estimate = this.#estimates.get(report.id);
    if (!estimate) this.#estimates.set(report.id, (estimate = new Estimate(report.id)));
    return estimate.add(report);
  }

  /** Forgets the targets last heard before `time`, and the oldest beyond `most` of those without a track at `now`. */
  forget(time: number, now: number, most: number): void {
    const idle: string[] = [];
    for (const [id, { heardAt, track }] of this.#estimates) {
      if (heardAt < time) this.#estimates.delete(id);
      else if (!track || track.expiresAt < now) idle.push(id);
    }
    for (let i = 0; i < idle.length - most; i++) this.#estimates.delete(idle[i]);
  }
}
