import { clamp, compassDegrees, metresPerUnit, type Point, RADIANS, toWorld, wrap } from '../geometry/mercator.ts';
import { KalmanFilterBank } from './kalman-filter.ts';
import { VelocityRecord } from './prediction.ts';
import { IDENTITY_FIELDS } from './report-fields.ts';
import { type Fix, type Identity, isFix, type Kind, type Motion, type Report } from './report.ts';
import type { Track } from './track.ts';
import { gateRadius, KIND_TUNING, MAX_SILENCE_S } from './tuning.ts';

/** A track coasts, and is dropped, after this many of its usual intervals between fixes. */
const [COAST_INTERVALS, DROP_INTERVALS] = [2.2, 3.2];
/** After this many fixes in a row outside the gate, the target has really moved, and its filter starts again. */
const MAX_OUTLIERS = 3;
/** A speed, course or vertical rate from the feed is used for this many seconds. */
const REPORTED_MAX_AGE_S = 20;
/** A vertical rate is derived over at least this many seconds, because altitudes come in steps of 25 ft. */
const CLIMB_BASE_S = 8;
/** Two fixes less than this many seconds apart are one fix that was received twice. */
const SAME_FIX_S = 0.05;
/** A target of unknown kind counts as an aircraft once it has exceeded this many metres a second. */
const FLYING_SPEED = 70;
/** A turn rate below the minimum, in degrees a second, is noise. Airliners turn at 3 degrees a second. */
const [MIN_TURN_RATE, MAX_TURN_RATE] = [0.5, 6];
/** A moored vessel swings about its anchor at up to this many metres a second. */
const SWINGING_SPEED = 1;
/** The tracker remembers at most this many targets that have no track. */
const MAX_IDLE = 20_000;
/** Every identity starts with all its fields, because objects of one shape are far quicker to read. */
const BLANK_IDENTITY = Object.fromEntries(IDENTITY_FIELDS.map((field) => [field, undefined]));

/** The tracker turns reports into tracks. It remembers a dropped target's identity, and how rarely it reports. */
export class Tracker {
  readonly #estimators = new Map<string, TrackEstimator>();

  /** Returns the target's new track, if the report changed it. */
  add(report: Report): Track | undefined {
    let estimator = this.#estimators.get(report.id);
    if (!estimator) this.#estimators.set(report.id, (estimator = new TrackEstimator(report.id)));
    return estimator.add(report);
  }

  /** Forgets the targets last heard before `time`, and all but the newest `MAX_IDLE` that have no track at `now`. */
  forget(time: number, now: number): void {
    const idle: string[] = [];
    for (const [id, { lastReportAt, track }] of this.#estimators) {
      if (lastReportAt < time) this.#estimators.delete(id);
      else if (!track || track.expiresAt < now) idle.push(id);
    }
    for (let i = 0; i < idle.length - MAX_IDLE; i++) this.#estimators.delete(idle[i]);
  }
}

/** An estimator merges the reports of one target, gates and filters its fixes, and makes its tracks. */
class TrackEstimator {
  track: Track | undefined;
  lastReportAt = -Infinity;
  #identity: Identity;
  #reported: Motion = {};
  #speedAt = -Infinity;
  #courseAt = -Infinity;
  #verticalRateAt = -Infinity;
  #filter: KalmanFilterBank | undefined;
  readonly #velocityRecord = new VelocityRecord();
  #outliers = 0;
  #lastGap = Infinity;
  #interval = 0;
  #climb: { time: number; altitude: number; rate?: number } | undefined;
  #lastTurn = 0;
  #hasFlown = false;

  constructor(id: string) {
    this.#identity = { id, ...BLANK_IDENTITY };
  }

  add(report: Report): Track | undefined {
    const isLate = report.time < this.lastReportAt;
    const identityChanged = this.#mergeIdentity(report, isLate);
    const velocityBefore = this.#reportedVelocity(report.time);
    if (!isLate) this.#mergeMotion(report);
    this.lastReportAt = Math.max(this.lastReportAt, report.time);

    if (isFix(report) && this.#updateFilter(report, velocityBefore)) return (this.track = this.#trackAtFix());
    if (!this.track || !identityChanged) return undefined;
    return (this.track = { ...this.track, identity: this.#identityWithKind() });
  }

  #mergeIdentity(report: Report, isLate: boolean): boolean {
    const before = this.#identity;
    for (const field of IDENTITY_FIELDS) {
      const [known, value] = [this.#identity[field], report[field]];
      if (value === undefined || value === known || (isLate && known !== undefined)) continue;
      this.#identity = { ...this.#identity, [field]: value };
    }
    return this.#identity !== before;
  }

  #mergeMotion({ time, altitude, verticalRate, selectedAltitude, speed, course, heading, onGround }: Report): void {
    const reported = this.#reported;
    if (speed !== undefined) [reported.speed, this.#speedAt] = [speed, time];
    if (course !== undefined) [reported.course, this.#courseAt] = [course, time];
    if (verticalRate !== undefined) [reported.verticalRate, this.#verticalRateAt] = [verticalRate, time];
    reported.selectedAltitude = selectedAltitude ?? reported.selectedAltitude;
    reported.heading = heading ?? (course === undefined ? reported.heading : undefined);
    // Feeds send "ground" in place of an altitude, so either value clears the other.
    reported.onGround = onGround ?? (altitude === undefined ? reported.onGround : undefined);
    reported.altitude = altitude ?? (onGround ? undefined : reported.altitude);
    if (altitude === undefined) return;
    const climb = this.#climb;
    if (!climb) this.#climb = { time, altitude };
    else if (time - climb.time >= CLIMB_BASE_S)
      this.#climb = { time, altitude, rate: (altitude - climb.altitude) / (time - climb.time) };
  }

  #reportedVelocity(time: number): Point | undefined {
    const { speed, course } = this.#reported;
    if (speed === undefined || time - this.#speedAt > REPORTED_MAX_AGE_S) return undefined;
    if (speed === 0) return [0, 0];
    if (course === undefined || time - this.#courseAt > REPORTED_MAX_AGE_S) return undefined;
    return [speed * Math.sin(course * RADIANS), -speed * Math.cos(course * RADIANS)];
  }

  #updateFilter({ time, lon, lat }: Fix, velocityBefore: Point | undefined): boolean {
    const position = toWorld(lon, lat);
    const filter = this.#filter;
    if (!filter || !this.track) return this.#restart(time, position);
    const gap = time - filter.time;
    if (gap < SAME_FIX_S) return false;

    if (filter.metresTo(position) > gateRadius(this.#identity.kind ?? 'aircraft', this.#reported.speed, gap))
      return ++this.#outliers >= MAX_OUTLIERS && this.#restart(time, position);
    this.#outliers = 0;
    // One long gap is a hole in coverage, but two in a row show how rarely the target reports.
    this.#interval = Math.min(gap, this.#lastGap);
    this.#lastGap = gap;
    if (gap > Math.max(this.track.expiresAt - filter.time, DROP_INTERVALS * this.#interval))
      return this.#restart(time, position);

    this.#velocityRecord.add(this.track, time, position);
    const now = this.#reportedVelocity(time);
    const before = velocityBefore ?? now;
    filter.update(time, position, now && before && [(now[0] + before[0]) / 2, (now[1] + before[1]) / 2]);
    return true;
  }

  #restart(time: number, position: Point): true {
    this.#filter = new KalmanFilterBank(this.#kind, time, position);
    this.#outliers = 0;
    this.#lastTurn = 0;
    return true;
  }

  get #kind(): Kind {
    return this.#identity.kind ?? (this.#hasFlown || this.#identity.squawk ? 'aircraft' : 'vehicle');
  }

  #identityWithKind(): Track['identity'] {
    const kind = this.#kind;
    if (this.#identity.kind) return this.#identity as Track['identity'];
    const last = this.track?.identity;
    const isSame = last?.kind === kind && IDENTITY_FIELDS.every((f) => f === 'kind' || last[f] === this.#identity[f]);
    return isSame ? last : { ...this.#identity, kind };
  }

  #trackAtFix(): Track | undefined {
    const filter = this.#filter;
    if (!filter) return undefined;
    const { time } = filter;
    const reported = filter.trustsReportedVelocity ? this.#reportedVelocity(time) : undefined;
    const velocity = reported ?? filter.velocity;
    const speed = velocity && Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2);
    if (speed && speed > FLYING_SPEED && (reported || filter.fixes > 2)) this.#hasFlown = true;

    const tuning = KIND_TUNING[this.#kind];
    const isMoored = this.#identity.status === 'moored' || this.#identity.status === 'at anchor';
    const moving = speed && speed >= (isMoored ? SWINGING_SPEED : tuning.parkedBelow) ? velocity : undefined;
    const course = moving && compassDegrees(Math.atan2(moving[0], -moving[1]) / RADIANS);
    const isFresh = (at: number) => time - at <= REPORTED_MAX_AGE_S;
    const { altitude, selectedAltitude, heading, onGround, verticalRate } = this.#reported;
    const reportedSpeed = isFresh(this.#speedAt) && filter.trustsReportedVelocity ? this.#reported.speed : undefined;
    const motion = {
      altitude,
      verticalRate: isFresh(this.#verticalRateAt) ? verticalRate : this.#climb?.rate,
      selectedAltitude,
      speed: reportedSpeed ?? (velocity && (moving ? speed : 0)),
      course: course ?? this.track?.motion.course ?? this.#reported.course,
      heading,
      onGround,
    } satisfies Record<keyof Motion, unknown>;

    const [x, y] = filter.position;
    const metres = metresPerUnit(y);
    const silence = (min: number, intervals: number) => clamp(intervals * this.#interval, min, MAX_SILENCE_S);
    return {
      identity: this.#identityWithKind(),
      motion,
      time,
      x,
      y,
      vx: moving ? moving[0] / metres : 0,
      vy: moving ? moving[1] / metres : 0,
      persistence: this.#velocityRecord.persistence(this.#kind),
      turnRate: this.#turnRate(time, reported || !filter.isNoisy ? course : undefined),
      coastsAt: time + silence(tuning.coastAfter, COAST_INTERVALS),
      expiresAt: time + silence(tuning.dropAfter, DROP_INTERVALS),
    };
  }

  /** A turn counts only when two fixes in a row show it, and then at the lesser of the two rates. */
  #turnRate(time: number, course: number | undefined): number {
    const last = this.track;
    const isKnown = course !== undefined && last?.motion.course !== undefined && last.identity.kind === 'aircraft';
    const turn = isKnown ? wrap(course - (last.motion.course ?? 0), 360) / (time - last.time) : 0;
    const before = this.#lastTurn;
    this.#lastTurn = turn;
    const rate = Math.min(Math.abs(turn), Math.abs(before));
    return turn * before > 0 && rate >= MIN_TURN_RATE ? Math.sign(turn) * Math.min(rate, MAX_TURN_RATE) : 0;
  }
}
