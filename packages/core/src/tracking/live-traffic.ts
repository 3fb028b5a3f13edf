import { EditTable } from './edits.ts';
import { isFix, type Report } from './report.ts';
import { type TrackChanges, TrackIndex } from './track-index.ts';
import type { Area, Emergencies, HeardSource, LookUp, Track, TrackedTraffic, Trail } from './track.ts';
import { Tracker } from './tracker.ts';
import { TrailStore } from './trails.ts';
import { DEFAULT_EXPIRY, type Expiry, MAX_SILENCE_S } from './tuning.ts';

/** An upload of buffered fixes may pause for this many seconds before it reaches the present, for this many targets. */
const UPLOADS = { pause: 120, targets: 10_000 };
/** The tracker's sweep reads every target, so it waits for this many seconds, or for this many more targets. */
const SWEEP = { seconds: 10, growth: 10_000 };

/** Live traffic holds the tracks and trails of reports as they arrive. */
export class LiveTraffic implements TrackedTraffic {
  readonly edits: EditTable;
  readonly #tracker: Tracker;
  readonly #trails = new TrailStore();
  readonly #tracks = new TrackIndex();
  /** These tracks had expired when they arrived. Their trails are kept, since newer fixes are likely to follow. */
  readonly #uploads = new Map<string, { track: Track; arrivedAt: number }>();
  #swept = { time: -Infinity, size: 0 };

  constructor(expiry: Expiry = DEFAULT_EXPIRY, lookUp?: LookUp) {
    this.edits = new EditTable(expiry);
    this.#tracker = new Tracker(expiry, lookUp);
  }

  get size(): number {
    return this.#tracks.size;
  }

  add(reports: readonly Report[], now: number): void {
    for (const report of reports) {
      if (report.edits) {
        this.#edit(report, now);
        continue;
      }
      // A report dated in the future is taken as of now, or it would make all later reports look out of order.
      const track = this.#tracker.add(report.time > now ? { ...report, time: now } : report);
      if (track) this.#update(track, now);
      if (!isFix(report) || track?.time === report.time) continue;
      const latest = this.#latest(report.id);
      if (latest && report.time < latest.time) this.#trails.insert(report, latest);
    }
  }

  #edit(report: Report, now: number): void {
    this.edits.add(report);
    const track = this.#tracks.track(report.id);
    if (track) this.#tracks.set(this.edits.apply(track), now, true);
  }

  #update(unedited: Track, now: number): void {
    const track = this.edits.apply(unedited);
    const { id } = track.identity;
    const upload = this.#uploads.size > 0 ? this.#uploads.get(id)?.track : undefined;
    // The tracker soon forgets a target whose fixes are old, and may then start again from an older one.
    if (upload && track.time < upload.time) return;
    if (track.expiresAt >= now) {
      if (upload) this.#uploads.delete(id);
      // The table of edits knows an edited track by its reference.
      return this.#trails.add(track, this.#tracks.set(track, now, track !== unedited) ?? upload);
    }
    // No map gets the id only to lose it again, since in a large map each such round makes the next one slower.
    const previous = this.#tracks.track(id) ?? upload;
    this.#tracks.delete(id);
    if (!upload && this.#uploads.size >= UPLOADS.targets) return this.#trails.delete(id);
    this.#trails.add(track, previous);
    this.#uploads.set(id, { track, arrivedAt: now });
  }

  #latest(id: string): Track | undefined {
    return this.#tracks.track(id) ?? this.#uploads.get(id)?.track;
  }

  expire(now: number): void {
    const gone = this.#tracks.expire(now).concat(this.#sweep(now));
    for (const [id, { arrivedAt }] of this.#uploads) if (Math.abs(now - arrivedAt) > UPLOADS.pause) gone.push(id);
    for (const id of gone) for (const store of [this.#tracks, this.#trails, this.#uploads]) store.delete(id);
  }

  /** Returns the ids of the old tracks that make way. */
  #sweep(now: number): string[] {
    const { time, size } = this.#swept;
    if (Math.abs(now - time) < SWEEP.seconds && this.#tracker.size < size + SWEEP.growth) return [];
    const evicted = this.#tracker.forget(now - 2 * MAX_SILENCE_S, now);
    this.edits.forget(now);
    this.#swept = { time: now, size: this.#tracker.size };
    return evicted;
  }

  tracks(area?: Area): Track[] {
    return this.#tracks.tracks(area);
  }

  track(id: string): Track | undefined {
    return this.#tracks.track(id);
  }

  emergencies(limit: number): Emergencies {
    return this.#tracks.emergencies(limit);
  }

  page(cursor: number, size: number): { tracks: Track[]; next?: number } {
    return this.#tracks.page(cursor, size);
  }

  sample(count: number): Track[] {
    return this.#tracks.sample(count);
  }

  changesSince(version: number): TrackChanges {
    return this.#tracks.changesSince(version);
  }

  trail(id: string, since?: number): Trail | undefined {
    return this.#trails.get(id, since);
  }

  sourcesOf(id: string): HeardSource[] {
    return this.#tracker.sourcesOf(id);
  }
}
