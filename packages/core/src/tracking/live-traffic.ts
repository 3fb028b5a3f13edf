import type { Report } from './report.ts';
import { TrackIndex } from './track-index.ts';
import type { Area, Track, Traffic, Trail } from './track.ts';
import { Tracker } from './tracker.ts';
import { TrailStore } from './trails.ts';
import { LONGEST_SILENCE_S } from './tuning.ts';

/** How long, in seconds, and for how many targets at most, a name is kept without a track. */
const MEMORY_S = 2 * LONGEST_SILENCE_S;
const MAX_REMEMBERED = 20_000;

/** The traffic that reports describe as they arrive. */
export class LiveTraffic implements Traffic {
  readonly #tracker = new Tracker();
  readonly #trails = new TrailStore();
  readonly #tracks = new TrackIndex();

  get size(): number {
    return this.#tracks.size;
  }

  add(reports: readonly Report[], now: number): void {
    for (const report of reports) {
      // Left as it is, a report from the future would make all that follow it look late.
      const track = this.#tracker.add(report.time > now ? { ...report, time: now } : report);
      if (!track || track.expiresAt < now) continue;
      this.#trails.add(track, this.#tracks.set(track));
    }
  }

  expire(now: number): void {
    for (const id of this.#tracks.expire(now)) this.#trails.delete(id);
    this.#tracker.forget(now - MEMORY_S, now, MAX_REMEMBERED);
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
