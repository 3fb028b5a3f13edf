import { clamp, compassDegrees, metresPerUnit, RADIANS, wrap } from '../geometry/mercator.ts';
import { endOf, type Path, simplifyPath } from '../geometry/path.ts';
import { EditTable } from './edits.ts';
import { reckoningLimit } from './prediction.ts';
import type { Motion, Report } from './report.ts';
import type { KnownFuture, LookUp, Track, TrackedTraffic, Trail } from './track.ts';
import { Tracker } from './tracker.ts';
import { TrailStore } from './trails.ts';
import { DEFAULT_EXPIRY, type Expiry, gateRadius, KIND_TUNING, MAX_SILENCE_S, STANDING_SPEED } from './tuning.ts';

/** A replay reads ahead by this many seconds of watching, up to a limit in seconds of traffic. */
const LOOK_AHEAD_S = 300;
export const MAX_TRAFFIC_AHEAD_S = 1200;
/** A sparse recording is read further back and ahead, until it yields this many reports or six hours are covered. */
const SPARSE_REPORTS = 3000;
const MAX_WARM_UP_S = 6 * 3600;
/** A known future is simplified to within this many metres. */
const FUTURE_TOLERANCE_M = 1;
/** On a leg between fixes that is at least this long, in seconds and metres, a target points along the leg. */
const LONG_LEG = { seconds: 10, metres: 30 };
/** A target that has waited drives to its next fix at this many metres a second, unless it then reports more. */
const DEPARTURE_SPEED = 10;
/** So many of a target's latest tracks are held back from its trail, since later fixes may show them to be outliers. */
const UNSETTLED_TRACKS = 4;

interface ReplayOptions {
  causal: boolean;
  expiry?: Expiry;
  lookUp?: LookUp;
  /** This is the recording's usual number of reports a second. */
  reportRate?: number;
  /** A track that would be dropped before this time stays until then, at its last fix. */
  heldUntil?: number;
}

interface TrackBuffer {
  /** `past` is the target's track at its last fix before now, and `upcoming` has a track for each fix read ahead. */
  past?: Track;
  upcoming: Track[];
  /** `current` is `currentSource` with its known future added. Viewers get `shown`, which also has its edits. */
  shown?: Track;
  current?: Track;
  currentSource?: Track;
  /** The last track of the known future is old from this time. */
  futureOldAt?: number;
  /** This is set when fixes have been read since the known future was last built. */
  hasNewFixes: boolean;
}

/** Replayed traffic only moves forwards in time. Unless it is causal, it reads ahead and its tracks know their future. */
export class ReplayTraffic implements TrackedTraffic {
  /** The caller must add the reports from this many seconds before the first time shown. */
  readonly warmUp: number;
  readonly #isCausal: boolean;
  readonly #heldUntil: number;
  readonly #tracker: Tracker;
  readonly #edits: EditTable;
  /** An edit that has been read ahead waits here until its time. */
  #upcomingEdits: Report[] = [];
  #upcomingTracks = 0;
  readonly #trails = new TrailStore();
  readonly #buffers = new Map<string, TrackBuffer>();
  /** All reports up to this time have been added. */
  #knownUntil = -Infinity;
  #prunedAt = -Infinity;

  constructor({
    causal,
    expiry = DEFAULT_EXPIRY,
    lookUp,
    reportRate = Infinity,
    heldUntil = -Infinity,
  }: ReplayOptions) {
    this.#tracker = new Tracker(expiry, lookUp);
    this.#edits = new EditTable(expiry);
    this.#heldUntil = heldUntil;
    this.#isCausal = causal;
    this.warmUp = clamp(SPARSE_REPORTS / reportRate, MAX_SILENCE_S, MAX_WARM_UP_S);
  }

  /** Returns the traffic time up to which the caller must add reports before it advances to `time`. */
  wantedUntil(time: number, speed: number): number {
    if (this.#isCausal) return time;
    const ahead = clamp(LOOK_AHEAD_S * speed, LOOK_AHEAD_S, MAX_TRAFFIC_AHEAD_S);
    return time + Math.max(ahead, this.warmUp > MAX_SILENCE_S ? this.warmUp : 0);
  }

  /** This counts the tracks and edits that wait for their time. They take most of the memory in busy traffic. */
  get buffered(): number {
    return this.#upcomingTracks + this.#upcomingEdits.length;
  }

  /** The reports must come in time order. If the traffic will next advance to `time`, earlier tracks are not buffered. */
  add(reports: readonly Report[], time = -Infinity): void {
    for (const report of reports) {
      this.#knownUntil = Math.max(this.#knownUntil, report.time);
      if (report.edits && report.time <= time) this.#edits.add(report);
      else if (report.edits) this.#upcomingEdits.push(report);
      let track = this.#tracker.add(report);
      if (!track) continue;
      if (track.expiresAt < this.#heldUntil)
        track = { ...track, vx: 0, vy: 0, turnRate: 0, expiresAt: this.#heldUntil };
      let buffer = this.#buffers.get(report.id);
      if (!buffer) this.#buffers.set(report.id, (buffer = { upcoming: [], hasNewFixes: true }));
      this.#upcomingTracks -= buffer.upcoming.length;
      // A report without a fix, such as a new name, replaces the last track.
      if (buffer.upcoming.at(-1)?.time === track.time) buffer.upcoming.pop();
      while ((buffer.upcoming.at(-1)?.time ?? -Infinity) >= (track.outliersSince ?? Infinity)) {
        buffer.upcoming.pop();
        buffer.current &&= { ...buffer.current, future: undefined };
      }
      this.#upcomingTracks += buffer.upcoming.push(track);
      buffer.hasNewFixes = true;
      this.#pass(buffer, time, UNSETTLED_TRACKS);
    }
  }

  /** Returns whether a target has no track from a time on, by the reports so far. */
  isGone(id: string, time: number): boolean {
    const buffer = this.#buffers.get(id);
    return ((buffer?.upcoming.at(-1) ?? buffer?.past)?.expiresAt ?? -Infinity) < time;
  }

  /** Forgets all about a target, apart from edits that were read ahead. */
  delete(id: string): void {
    this.#tracker.delete(id);
    this.#edits.delete(id);
    this.#deleteBuffer(id);
  }

  /** Declares that no more reports will come up to a time, or at all. */
  finish(until = Infinity): void {
    this.#knownUntil = Math.max(this.#knownUntil, until);
  }

  advance(time: number): void {
    for (const report of this.#upcomingEdits) if (report.time <= time) this.#edits.add(report);
    this.#upcomingEdits = this.#upcomingEdits.filter((report) => report.time > time);
    for (const [id, buffer] of this.#buffers) {
      this.#pass(buffer, time, 0);
      this.#updateCurrent(buffer, time);
      buffer.shown = buffer.current && this.#edits.apply(buffer.current);
      if (!buffer.current && buffer.upcoming.length === 0) this.#deleteBuffer(id);
    }
    if (time - this.#prunedAt < MAX_SILENCE_S / 10) return;
    this.#prunedAt = time;
    this.#edits.forget(time);
    for (const id of this.#tracker.forget(time - 2 * this.warmUp, time)) this.#deleteBuffer(id);
  }

  /** Moves a target's tracks up to a time into its trail, but leaves at least `kept` upcoming. */
  #pass(buffer: TrackBuffer, time: number, kept: number): void {
    while (buffer.upcoming.length > kept && buffer.upcoming[0].time <= time) {
      const track = buffer.upcoming.shift() as Track;
      const { past } = buffer;
      const isBridged = past && !this.#isCausal && this.#canInterpolate(past, track, buffer.upcoming[0]);
      this.#trails.add(track, isBridged && track.time > past.oldAt ? undefined : past);
      buffer.past = track;
      this.#upcomingTracks--;
    }
  }

  #deleteBuffer(id: string): void {
    this.#upcomingTracks -= this.#buffers.get(id)?.upcoming.length ?? 0;
    this.#buffers.delete(id);
    this.#trails.delete(id);
  }

  #updateCurrent(buffer: TrackBuffer, time: number): void {
    const { past, upcoming } = buffer;
    const isAlive =
      past && (time <= past.expiresAt || (upcoming.length > 0 && this.#canInterpolate(past, upcoming[0], upcoming[1])));
    const track = isAlive ? past : this.#isCausal ? undefined : upcoming[0];
    if (!track || this.#isCausal) {
      buffer.current = track;
      return;
    }
    let future = buffer.current?.future;
    if (!future || this.#isOutdated(future, buffer, track, time)) {
      future = this.#futureOf(isAlive ? [track, ...upcoming] : upcoming, buffer);
      buffer.hasNewFixes = false;
    }
    if (track === buffer.currentSource && future === buffer.current?.future) return;
    const next = endOf(future.path) > track.time ? upcoming[isAlive ? 0 : 1] : undefined;
    const isOnLeg = next && next.time <= endOf(future.path) && !waitsFor(track, next);
    const current = { ...track, motion: isOnLeg ? motionAlong(track, next) : track.motion, future };
    const isBridged = isOnLeg && next.time > track.oldAt;
    buffer.current = isBridged ? { ...current, coastsAt: next.time, oldAt: next.time, expiresAt: next.time } : current;
    buffer.currentSource = track;
  }

  /** A future is kept while it covers most of what has been read, because a new one makes the labeler plan again. */
  #isOutdated(future: KnownFuture, buffer: TrackBuffer, track: Track, time: number): boolean {
    const end = endOf(future.path);
    const knownFor = Math.min(end, buffer.futureOldAt ?? end) - time;
    if (future.ends) return track.time > end || (buffer.hasNewFixes && knownFor < LOOK_AHEAD_S);
    const last = buffer.upcoming.at(-1) ?? track;
    return last.oldAt < this.#knownUntil || (buffer.hasNewFixes && end - time < 0.8 * (last.time - time));
  }

  #futureOf(tracks: Track[], buffer: TrackBuffer): KnownFuture {
    const path: Path = [tracks[0].time, tracks[0].x, tracks[0].y];
    let count = 1;
    for (
      ;
      count < tracks.length && this.#canInterpolate(tracks[count - 1], tracks[count], tracks[count + 1]);
      count++
    ) {
      const x = path[path.length - 2];
      const [from, to] = [tracks[count - 1], tracks[count]];
      const departure = to.time - 1 - metresBetween(from, to) / Math.max(to.motion.speed ?? 0, DEPARTURE_SPEED);
      if (waitsFor(from, to) && departure > from.time) path.push(departure, x, from.y);
      path.push(to.time, x + wrap(to.x - x), to.y);
    }
    const last = tracks[count - 1];
    const ends = count < tracks.length || last.oldAt < this.#knownUntil;
    buffer.futureOldAt = last.oldAt;
    // After its last fix a target coasts, as it would live, until it is dropped or turns up elsewhere.
    const lasts = ends ? Math.min(last.expiresAt, tracks[count]?.time ?? Infinity) - last.time : 0;
    const coast = Math.max(lasts - 0.01, 0.01);
    const reckoned = Math.min(coast, reckoningLimit(last));
    const moved = last.persistence * reckoned;
    const [x, y] = [path[path.length - 2] + last.vx * moved, last.y + last.vy * moved];
    if (reckoned < coast) path.push(last.time + reckoned, x, y);
    path.push(last.time + coast, x, y);
    return { path: simplifyPath(path, FUTURE_TOLERANCE_M / metresPerUnit(last.y)), ends };
  }

  /** A target is drawn between two fixes if the second is within the gate, and the gap is short or usual for it. */
  #canInterpolate(a: Track, b: Track, next: Track | undefined): boolean {
    const gap = b.time - a.time;
    if (metresBetween(a, b) > gateRadius(b.identity.kind, b.motion.speed, gap)) return false;
    if (b.time <= a.oldAt || waitsFor(a, b)) return true;
    const isUsualGap = !next || 6 * (next.time - b.time) >= gap || a.oldAt - a.heardAt >= MAX_SILENCE_S;
    const readAhead = this.warmUp > MAX_SILENCE_S ? this.warmUp : LOOK_AHEAD_S;
    return isUsualGap && gap <= Math.min(KIND_TUNING[b.identity.kind].maxBridge, readAhead);
  }

  /** Unless the replay is causal, the tracks include targets that are yet to appear. */
  *tracks(): Iterable<Track> {
    for (const { shown } of this.#buffers.values()) if (shown) yield shown;
  }

  track(id: string): Track | undefined {
    return this.#buffers.get(id)?.shown;
  }

  trail(id: string, since?: number): Trail | undefined {
    return this.#trails.get(id, since);
  }
}

const metresBetween = (a: Track, b: Track) => Math.hypot(wrap(b.x - a.x), b.y - a.y) * metresPerUnit(a.y);

/** A standing target that falls silent has not crept towards its next fix, but waited and then left. */
const waitsFor = (from: Track, to: Track) =>
  to.time > from.oldAt && to.time <= from.expiresAt && (from.motion.speed ?? 0) < STANDING_SPEED;

/** A target is drawn straight from one fix to the next, so on a long leg its reported course would point elsewhere. */
function motionAlong(from: Track, to: Track): Motion {
  const [east, south, seconds] = [wrap(to.x - from.x), to.y - from.y, to.time - from.time];
  const metres = Math.hypot(east, south) * metresPerUnit(from.y);
  if (seconds < LONG_LEG.seconds || metres < LONG_LEG.metres) return from.motion;
  const legSpeed = metres / seconds;
  // A reported speed stands unless the target goes unheard, or would be shown as parked while it moves.
  const isUnheard = to.time > from.coastsAt;
  const seemsParked = !from.motion.speed && legSpeed >= KIND_TUNING[from.identity.kind].parkedBelow;
  const course = compassDegrees(Math.atan2(east, -south) / RADIANS);
  return { ...from.motion, course, speed: isUnheard || seemsParked ? legSpeed : from.motion.speed };
}
