import { clamp, compassDegrees, metresPerUnit, type Point, RADIANS, toWorld, wrap } from '../geometry/mercator.ts';
import { MotionFilter } from './motion-filter.ts';
import { IDENTITY_FIELDS } from './report-fields.ts';
import { type Fix, type Identity, isFix, type Kind, type Motion, type Report } from './report.ts';
import type { Track } from './track.ts';
import {
  COAST_INTERVALS,
  DROP_INTERVALS,
  FIXES_TO_BELIEVE_A_JUMP,
  JUMP_SLACK_M,
  KIND_TUNING,
  LONGEST_SILENCE_S,
} from './tuning.ts';

/** Seconds for which a speed, course or vertical rate from the feed stays good. */
const REPORTED_LASTS_S = 20;
/** Seconds over which a vertical rate is derived: altitudes come in steps of 25 ft. */
const CLIMB_BASE_S = 8;
/** Fixes closer in time than this, in seconds, are one fix heard twice. */
const SAME_FIX_S = 0.05;
/** Metres a second that only an aircraft reaches, for feeds that do not say what they track. */
const FLYING_SPEED = 70;
/** Degrees a second. Less is noise, and airliners turn at 3. */
const [MIN_TURN, MAX_TURN] = [0.5, 6];
/** A moored vessel swings about its anchor at up to this many metres a second. */
const SWINGING_SPEED = 1;

/** Identities that all have the same fields are far quicker to read. */
const UNKNOWN = Object.fromEntries(IDENTITY_FIELDS.map((field) => [field, undefined]));

/** All that has been heard of one target, from which its Track is made. */
export class Estimate {
  track: Track | undefined;
  /** The time of the latest report. */
  heardAt = -Infinity;
  #identity: Identity;
  #reported: Motion = {};
  #speedAt = -Infinity;
  #courseAt = -Infinity;
  #verticalRateAt = -Infinity;
  #filter: MotionFilter | undefined;
  #suspects = 0;
  #lastGap = Infinity;
  #interval = 0;
  #climb: { time: number; altitude: number; rate?: number } | undefined;
  #lastTurn = 0;
  #hasFlown = false;

  constructor(id: string) {
    this.#identity = { id, ...UNKNOWN };
  }

  /** Returns the new track, if the report changed it. */
  add(report: Report): Track | undefined {
    const isLate = report.time < this.heardAt;
    const identityChanged = this.#mergeIdentity(report, isLate);
    const velocityBefore = this.#reportedVelocity(report.time);
    if (!isLate) this.#mergeMotion(report);
    this.heardAt = Math.max(this.heardAt, report.time);

    if (isFix(report) && this.#takeFix(report, velocityBefore)) return (this.track = this.#trackAtFix());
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
    // Feeds say "ground" in place of an altitude, so each ends the other.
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
    if (speed === undefined || time - this.#speedAt > REPORTED_LASTS_S) return undefined;
    if (speed === 0) return [0, 0];
    if (course === undefined || time - this.#courseAt > REPORTED_LASTS_S) return undefined;
    return [speed * Math.sin(course * RADIANS), -speed * Math.cos(course * RADIANS)];
  }

  #takeFix({ time, lon, lat }: Fix, velocityBefore: Point | undefined): boolean {
    const place = toWorld(lon, lat);
    const filter = this.#filter;
    if (!filter || !this.track) return this.#restart(time, place);
    const gap = time - filter.time;
    if (gap < SAME_FIX_S) return false;

    const topSpeed = Math.max(KIND_TUNING[this.#identity.kind ?? 'aircraft'].topSpeed, 2 * (this.#reported.speed ?? 0));
    if (filter.metresTo(place) > topSpeed * gap + JUMP_SLACK_M) {
      const isBelieved = ++this.#suspects >= FIXES_TO_BELIEVE_A_JUMP;
      return isBelieved && this.#restart(time, place);
    }
    this.#suspects = 0;
    // One long silence is a hole in coverage; two in a row are the feed's habit.
    this.#interval = Math.min(gap, this.#lastGap);
    this.#lastGap = gap;
    if (gap > Math.max(this.track.expiresAt - filter.time, DROP_INTERVALS * this.#interval))
      return this.#restart(time, place);

    const now = this.#reportedVelocity(time);
    const before = velocityBefore ?? now;
    filter.update(time, place, now && before && [(now[0] + before[0]) / 2, (now[1] + before[1]) / 2]);
    return true;
  }

  #restart(time: number, place: Point): true {
    this.#filter = new MotionFilter(KIND_TUNING[this.#kind], time, place);
    this.#suspects = 0;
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
    const reported = filter.believesReports ? this.#reportedVelocity(time) : undefined;
    const velocity = reported ?? filter.velocity;
    const speed = velocity && Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2);
    if (speed && speed > FLYING_SPEED && (reported || filter.fixes > 2)) this.#hasFlown = true;

    const tuning = KIND_TUNING[this.#kind];
    const isMoored = this.#identity.status === 'moored' || this.#identity.status === 'at anchor';
    const moving = speed && speed >= (isMoored ? SWINGING_SPEED : tuning.parkedBelow) ? velocity : undefined;
    const course = moving && compassDegrees(Math.atan2(moving[0], -moving[1]) / RADIANS);
    const isFresh = (at: number) => time - at <= REPORTED_LASTS_S;
    const { altitude, selectedAltitude, heading, onGround, verticalRate } = this.#reported;
    const saidSpeed = isFresh(this.#speedAt) && filter.believesReports ? this.#reported.speed : undefined;
    const motion = {
      altitude,
      verticalRate: isFresh(this.#verticalRateAt) ? verticalRate : this.#climb?.rate,
      selectedAltitude,
      speed: saidSpeed ?? (velocity && (moving ? speed : 0)),
      course: course ?? this.track?.motion.course ?? this.#reported.course,
      heading,
      onGround,
    } satisfies Record<keyof Motion, unknown>;

    const [x, y] = filter.position;
    const metres = metresPerUnit(y);
    const silence = (least: number, intervals: number) => clamp(intervals * this.#interval, least, LONGEST_SILENCE_S);
    return {
      identity: this.#identityWithKind(),
      motion,
      time,
      x,
      y,
      vx: moving ? moving[0] / metres : 0,
      vy: moving ? moving[1] / metres : 0,
      turnRate: this.#turnRate(time, reported || !filter.isNoisy ? course : undefined),
      coastsAt: time + silence(tuning.coastAfter, COAST_INTERVALS),
      expiresAt: time + silence(tuning.dropAfter, DROP_INTERVALS),
    };
  }

  /** Only a turn seen twice in a row counts, at the lesser of the two rates. */
  #turnRate(time: number, course: number | undefined): number {
    const last = this.track;
    const isKnown = course !== undefined && last?.motion.course !== undefined && last.identity.kind === 'aircraft';
    const turn = isKnown ? wrap(course - (last.motion.course ?? 0), 360) / (time - last.time) : 0;
    const before = this.#lastTurn;
    this.#lastTurn = turn;
    const rate = Math.min(Math.abs(turn), Math.abs(before));
    return turn * before > 0 && rate >= MIN_TURN ? Math.sign(turn) * Math.min(rate, MAX_TURN) : 0;
  }
}
