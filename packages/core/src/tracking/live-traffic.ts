import type { Report } from './report.ts';
import { TrackIndex } from './track-index.ts';
import type { Area, Track, Traffic, Trail } from './track.ts';
import { Tracker } from './tracker.ts';
import { TrailStore } from './trails.ts';
import { MAX_SILENCE_S } from './tuning.ts';

/** Live traffic holds the tracks and trails of reports as they arrive. */
export class LiveTraffic implements Traffic {
  readonly #tracker = new Tracker();
  readonly #trails = new TrailStore();
  readonly #tracks = new TrackIndex();

  get size(): number {
    return this.#tracks.size;
  }

  add(reports: readonly Report[], now: number): void {
    for (const report of reports) {
      // A report dated in the future is taken as of now, or it would make all later reports look out of order.
      const track = this.#tracker.add(report.time > now ? { ...report, time: now } : report);
      if (!track || track.expiresAt < now) continue;
      this.#trails.add(track, this.#tracks.set(track));
    }
  }

  expire(now: number): void {
    for (const id of this.#tracks.expire(now)) this.#trails.delete(id);
    this.#tracker.forget(now - 2 * MAX_SILENCE_S, now);
  }

  tracks(area?: Area): Track[] {
    return this.#tracks.tracks(area);
  }

  track(id: string): Track | undefined {
    return this.#tracks.get(id);
  }

  trail(id: string, since?: number): Trail | undefined {
    return this.#trails.get(id, since);
  }
}
