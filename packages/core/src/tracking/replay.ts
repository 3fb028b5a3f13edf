import { clamp, metresPerUnit, wrap } from '../geometry/mercator.ts';
import { endOf, type Path, simplifyPath } from '../geometry/path.ts';
import type { Report } from './report.ts';
import type { Track, Traffic, Trail } from './track.ts';
import { Tracker } from './tracker.ts';
import { TrailStore } from './trails.ts';
import { JUMP_SLACK_M, KIND_TUNING, LONGEST_SILENCE_S } from './tuning.ts';

/** How far a replay reads ahead: seconds of watching, and at most so many seconds of traffic. */
const LOOK_AHEAD_S = 300;
export const MAX_TRAFFIC_AHEAD_S = 1200;
/** A sparse recording is read further back and ahead: as far as holds this many reports, up to six hours. */
const SPARSE_REPORTS = 3000;
const LONGEST_REACH_S = 6 * 3600;
/** A known future is drawn to within this many metres. */
const FUTURE_TOLERANCE_M = 1;
const MAX_REMEMBERED = 20_000;

interface Story {
  /** The track at the last fix that is past, and at each that is yet to come. */
  past?: Track;
  coming: Track[];
  /** What `tracks` gives, and the track that it was made from. */
  shown?: Track;
  shownFor?: Track;
  /** Whether fixes have come since `shown` was made. */
  hasNews: boolean;
}

/** Recorded traffic at a time that only moves on. Unless causal, its tracks know their future. */
export class ReplayTraffic implements Traffic {
  /** Seconds before the first time shown from which to feed it. */
  readonly warmUp: number;
  readonly #isCausal: boolean;
  readonly #tracker = new Tracker();
  readonly #trails = new TrailStore();
  readonly #stories = new Map<string, Story>();
  /** All reports up to this time have been added. */
  #knownUntil = -Infinity;
  #forgotAt = -Infinity;

  /** `reportRate` is the recording's usual number of reports a second. */
  constructor({ causal, reportRate = Infinity }: { causal: boolean; reportRate?: number }) {
    this.#isCausal = causal;
    this.warmUp = clamp(SPARSE_REPORTS / reportRate, LONGEST_SILENCE_S, LONGEST_REACH_S);
  }

  /** The traffic time up to which to feed it before advancing to `time`. */
  wantedUntil(time: number, speed: number): number {
    if (this.#isCausal) return time;
    const ahead = clamp(LOOK_AHEAD_S * speed, LOOK_AHEAD_S, MAX_TRAFFIC_AHEAD_S);
    return time + Math.max(ahead, this.warmUp > LONGEST_SILENCE_S ? this.warmUp : 0);
  }

  /** Reports come in time order. */
  add(reports: readonly Report[]): void {
    for (const report of reports) {
      this.#knownUntil = Math.max(this.#knownUntil, report.time);
      const track = this.#tracker.add(report);
      if (!track) continue;
      let story = this.#stories.get(report.id);
      if (!story) this.#stories.set(report.id, (story = { coming: [], hasNews: true }));
      // News without a fix, such as a name, restates the last track.
      if (story.coming.at(-1)?.time === track.time) story.coming.pop();
      story.coming.push(track);
      story.hasNews = true;
    }
  }

  /** No more reports will come up to this time, or at all. */
  finish(until = Infinity): void {
    this.#knownUntil = Math.max(this.#knownUntil, until);
  }

  advance(time: number): void {
    for (const [id, story] of this.#stories) {
      while (story.coming.length > 0 && story.coming[0].time <= time) {
        const track = story.coming.shift() as Track;
        const { past } = story;
        const isBridged = past && !this.#isCausal && this.#joins(past, track, story.coming[0]);
        this.#trails.add(track, isBridged && track.time > past.expiresAt ? undefined : past);
        story.past = track;
      }
      this.#show(story, time);
      if (story.shown || story.coming.length > 0) continue;
      this.#stories.delete(id);
      this.#trails.delete(id);
    }
    if (time - this.#forgotAt < LONGEST_SILENCE_S / 10) return;
    this.#forgotAt = time;
    this.#tracker.forget(time - 2 * this.warmUp, time, MAX_REMEMBERED);
  }

  #show(story: Story, time: number): void {
    const { past, coming } = story;
    const isAlive = past && (time <= past.expiresAt || (coming.length > 0 && this.#joins(past, coming[0], coming[1])));
    const track = isAlive ? past : this.#isCausal ? undefined : coming[0];
    if (!track || this.#isCausal) {
      story.shown = track;
      return;
    }
    let future = story.shown?.future;
    if (!future || this.#isOutdated(future, story, track, time)) {
      future = this.#futureOf(isAlive ? [track, ...coming] : coming);
      story.hasNews = false;
    }
    if (track === story.shownFor && future === story.shown?.future) return;
    const next = endOf(future.path) > track.time ? coming[isAlive ? 0 : 1] : undefined;
    const isBridged = next && next.time > track.expiresAt && next.time <= endOf(future.path);
    story.shown = isBridged ? { ...track, future, coastsAt: next.time, expiresAt: next.time } : { ...track, future };
    story.shownFor = track;
  }

  /** A future is kept while most of what is known lies within it, since making and planning a new one costs. */
  #isOutdated(future: NonNullable<Track['future']>, story: Story, track: Track, time: number): boolean {
    const end = endOf(future.path);
    if (future.ends) return track.time > end || (story.hasNews && end - time < LOOK_AHEAD_S);
    const last = story.coming.at(-1) ?? track;
    return last.expiresAt < this.#knownUntil || (story.hasNews && end - time < 0.8 * (last.time - time));
  }

  #futureOf(tracks: Track[]): NonNullable<Track['future']> {
    const path: Path = [tracks[0].time, tracks[0].x, tracks[0].y];
    let count = 1;
    for (; count < tracks.length && this.#joins(tracks[count - 1], tracks[count], tracks[count + 1]); count++) {
      const x = path[path.length - 2];
      path.push(tracks[count].time, x + wrap(tracks[count].x - x), tracks[count].y);
    }
    const last = tracks[count - 1];
    const ends = count < tracks.length || last.expiresAt < this.#knownUntil;
    // After its last fix a target coasts until it is dropped, as it would have live; or until it turns up elsewhere.
    const coast = ends ? Math.min(last.expiresAt, tracks[count]?.time ?? Infinity) - last.time - 0.01 : 0.01;
    const reckoned = last.identity.kind === 'aircraft' ? coast : Math.min(coast, last.coastsAt - last.time);
    const [x, y] = [path[path.length - 2] + last.vx * reckoned, last.y + last.vy * reckoned];
    if (reckoned < coast) path.push(last.time + reckoned, x, y);
    path.push(last.time + coast, x, y);
    return { path: simplifyPath(path, FUTURE_TOLERANCE_M / metresPerUnit(last.y)), ends };
  }

  /** Whether to draw the target on its way from `a` to `b`. A long silence is bridged if it is the target's habit. */
  #joins(a: Track, b: Track, next: Track | undefined): boolean {
    const { topSpeed, longestBridge } = KIND_TUNING[b.identity.kind];
    const gap = b.time - a.time;
    const metres = Math.hypot(wrap(b.x - a.x), b.y - a.y) * metresPerUnit(a.y);
    if (metres > Math.max(topSpeed, 2 * (b.motion.speed ?? 0)) * gap + JUMP_SLACK_M) return false;
    if (b.time <= a.expiresAt) return true;
    const isHabit = !next || 6 * (next.time - b.time) >= gap || a.expiresAt - a.time >= LONGEST_SILENCE_S;
    return isHabit && gap <= Math.min(longestBridge, this.warmUp > LONGEST_SILENCE_S ? this.warmUp : LOOK_AHEAD_S);
  }

  /** Unless causal, these include targets that are yet to appear. */
  *tracks(): Iterable<Track> {
    for (const { shown } of this.#stories.values()) if (shown) yield shown;
  }

  track(id: string): Track | undefined {
    return this.#stories.get(id)?.shown;
  }

  trail(id: string, since?: number): Trail | undefined {
    return this.#trails.get(id, since);
  }
}
