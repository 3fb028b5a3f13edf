import { compassDegrees, metresPerUnit, type Point, RADIANS, toWorld, wrap } from '../geometry/mercator.ts';
import { Associator, type Observation } from './association.ts';
import { mergeOwn } from './own-fields.ts';
import { VelocityRecord } from './prediction.ts';
import { BLANK_IDENTITY, IDENTITY_FIELDS } from './report-fields.ts';
import { type Fix, type Identity, isFix, type Kind, type Motion, type Report } from './report.ts';
import { SourceTable } from './sources.ts';
import { readRow, ROW, writeRow } from './track-row.ts';
import { emergencyOf, type HeardSource, type LookUp, type Track } from './track.ts';
import {
  COARSE_M,
  DEFAULT_EXPIRY,
  type Expiry,
  KIND_TUNING,
  MAX_OLD_TARGETS,
  MAX_SILENCE_S,
  STANDING_SPEED,
} from './tuning.ts';

/** A track coasts, and is old, after this many of its usual intervals between fixes. */
const [COAST_INTERVALS, OLD_INTERVALS] = [2.2, 3.2];
/** A coarse fix gives way to one that is this many times as accurate. */
const FINER = 3;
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
/** Jitter can make a standing receiver report up to this many metres a second. */
const JITTER_SPEED = 1.5;
/** The tracker remembers at most this many targets that have no track. */
const MAX_IDLE = 20_000;
const IDENTITY = new Set<string>(IDENTITY_FIELDS);

const blankMotion = (): Motion => ({
  altitude: undefined,
  verticalRate: undefined,
  selectedAltitude: undefined,
  speed: undefined,
  course: undefined,
  heading: undefined,
  onGround: undefined,
});

/** The tracker turns reports into tracks. It remembers a dropped target's identity, and how rarely it reports. */
export class Tracker {
  readonly #estimators = new Map<string, TrackEstimator>();
  readonly #expiry: Expiry;
  readonly #lookUp: LookUp | undefined;

  constructor(expiry = DEFAULT_EXPIRY, lookUp?: LookUp) {
    this.#lookUp = lookUp;
    this.#expiry = expiry;
  }

  /** This counts the targets that are remembered, with or without a track. */
  get size(): number {
    return this.#estimators.size;
  }

  /** Returns the target's new track, if the report changed it. Edits are left to an `EditTable`. */
  add(report: Report): Track | undefined {
    if (report.edits) return undefined;
    let estimator = this.#estimators.get(report.id);
    if (!estimator)
      this.#estimators.set(report.id, (estimator = new TrackEstimator(report.id, this.#expiry, this.#lookUp)));
    return estimator.add(report);
  }

  sourcesOf(id: string): HeardSource[] {
    return this.#estimators.get(id)?.sources.heard ?? [];
  }

  delete(id: string): void {
    this.#estimators.delete(id);
  }

  /**
   * Eviction: of the targets with no track at `now`, forgets those last heard before `time` unless they may be parked,
   * and all but the newest `MAX_IDLE`. If there are too many old tracks, it forgets the oldest and returns their ids.
   */
  forget(time: number, now: number): string[] {
    const [idle, old]: [string[], Track[]] = [[], []];
    for (const [id, { lastReportAt, track }] of this.#estimators) {
      if (track && track.expiresAt >= now) {
        if (track.oldAt < now) old.push(track);
      } else if (lastReportAt < Math.min(time, now - (track ? this.#expiry[track.identity.kind].standing : 0)))
        this.#estimators.delete(id);
      else idle.push(id);
    }
    for (let i = 0; i < idle.length - MAX_IDLE; i++) this.#estimators.delete(idle[i]);
    if (old.length <= MAX_OLD_TARGETS) return [];
    const evicted = old.sort((a, b) => b.heardAt - a.heardAt).slice(MAX_OLD_TARGETS);
    for (const { identity } of evicted) this.#estimators.delete(identity.id);
    return evicted.map(({ identity }) => identity.id);
  }
}

/**
 * An estimator merges the reports of one target, picks the fixes to believe, and makes its tracks. It and its helpers
 * run for every report, so they avoid destructuring arrays, which would double their time.
 */
class TrackEstimator {
  lastReportAt = -Infinity;
  readonly sources = new SourceTable();
  /** The track is an object only while a report is being added. In between it is this row, with this identity. */
  #track: Track | undefined;
  readonly #row = new Array<number>(ROW).fill(NaN);
  #rowIdentity: Track['identity'] | undefined;
  readonly #expiry: Expiry;
  readonly #velocityRecord = new VelocityRecord();
  #associator: Associator | undefined;
  #identity: Identity;
  readonly #lookUp: LookUp | undefined;
  /** This is the identity with its kind and with what was looked up, until the stated one changes. */
  #lookedUp: Track['identity'] | undefined;
  /** This report was the last to state the present emergency. */
  #emergencyReport: Report | undefined;
  readonly #reported = blankMotion();
  #motionAt = -Infinity;
  #speedAt = -Infinity;
  #courseAt = -Infinity;
  #verticalRateAt = -Infinity;
  #accuracy = 0;
  #lastGap = Infinity;
  #interval = 0;
  /** A vertical rate is derived from the altitude at this time to a later one. */
  #climbAt = NaN;
  #climbAltitude = NaN;
  #climbRate = NaN;
  #lastTurn = 0;
  #hasFlown = false;
  #isStanding = false;

  constructor(id: string, expiry: Expiry, lookUp: LookUp | undefined) {
    this.#lookUp = lookUp;
    this.#identity = { id, ...BLANK_IDENTITY };
    this.#expiry = expiry;
  }

  get track(): Track | undefined {
    return this.#rowIdentity && readRow(this.#rowIdentity, this.#row, 0);
  }

  add(report: Report): Track | undefined {
    const before = (this.#track = this.track);
    const identity = this.#identity;
    if (isFix(report)) this.#addFix(report);
    else this.#addWithoutFix(report);
    if (this.#track && this.#identity !== identity && this.#track.identity !== this.#lookedUp)
      this.#track = { ...this.#track, identity: this.#trackIdentity() };
    const track = this.#track;
    this.#track = undefined;
    if (!track || track === before) return undefined;
    writeRow(track, this.#row, 0);
    this.#rowIdentity = track.identity;
    return track;
  }

  #addWithoutFix(stated: Report): void {
    const report = backdated(stated, this.sources.hear(stated.source, stated.time).lag);
    this.#mergeIdentity(report);
    if (
      (report.altitude ??
        report.speed ??
        report.onGround ??
        report.verticalRate ??
        report.course ??
        report.heading ??
        report.selectedAltitude) !== undefined
    )
      this.#mergeMotion(report);
    const track = this.#track;
    if (!report.withdrawn) return this.#renew(report);
    if (!track || report.time < track.time) return;
    const ended = (time: number) => Math.min(time, report.time);
    this.#isStanding = false;
    this.#track = { ...track, oldAt: ended(track.oldAt), expiresAt: ended(track.expiresAt) };
  }

  /** A heartbeat keeps a target at its last fix. An aircraft cannot stay there, so it needs a fix. */
  #renew({ time, snapshot }: Report): void {
    const track = this.#track;
    if (!track || time <= track.heardAt || this.#kind === 'aircraft') return;
    // A feed may go on listing a vehicle that it lost on the road, so that is no sign of life.
    if (snapshot && !this.#isStanding) return;
    const hasStopped = time > track.coastsAt;
    this.#isStanding ||= hasStopped;
    this.#track = { ...track, ...(hasStopped && { vx: 0, vy: 0 }), heardAt: time, ...this.#lifetime(time, snapshot) };
  }

  #addFix(stated: Fix): void {
    const track = this.#track;
    const { sources } = this;
    const associator = this.#associator;
    const source = sources.hear(stated.source, stated.time);
    const position = toWorld(stated.lon, stated.lat);
    if (this.#isTooCoarse(stated, position)) {
      this.#mergeIdentity(backdated(stated, source.lag));
      return this.#renew(stated);
    }
    const isFresh =
      !track ||
      !associator ||
      (source === sources.followed
        ? stated.time - source.lag - track.time >= SAME_FIX_S
        : sources.advances(source, stated.time, position, associator.current, track));
    const fix = backdated(stated, source.lag);
    const isAccepted = isFresh && this.#associate(fix, position);
    const isRefused = isFresh && !isAccepted;
    if (isRefused && associator?.isAnothers(fix)) return;
    this.#mergeIdentity(fix);
    if (!isRefused) this.#mergeMotion(fix);
    if (!isAccepted || !this.#associator) return;
    sources.followed = source;
    this.#accuracy = fix.accuracy ?? 0;
    this.#track = this.#trackAt(fix, this.#associator);
  }

  /** A coarse fix tells nothing while a finer one is recent, or while the target may still be where that one was. */
  #isTooCoarse({ time, accuracy = 0 }: Fix, position: Point): boolean {
    const track = this.#track;
    const filter = this.#associator?.current.filter;
    if (!track || !filter || !isCoarser(accuracy, this.#accuracy)) return false;
    if (time <= track.coastsAt) return true;
    return time <= track.expiresAt && Math.hypot(...filter.offsetOf(position)) <= 2 * accuracy;
  }

  /** Returns false if the fix is refused. */
  #associate(fix: Fix, position: Point): boolean {
    const track = this.#track;
    const associator = this.#associator;
    const kind = fix.kind ?? this.#kind;
    const gap = fix.time - (track?.time ?? -Infinity);
    // One long gap is a hole in coverage, but two in a row show how rarely the target reports.
    const interval = Math.min(gap, this.#lastGap);
    const before = this.#reportedVelocity(fix.time);
    const now = velocityOf(fix.speed, fix.course);
    const observation: Observation = {
      fix,
      position,
      kind,
      limitsOf: (fix.kind ?? this.#identity.kind) || associator?.current.filter.fixes !== 1 ? kind : 'aircraft',
      reported: before && now ? [(before[0] + now[0]) / 2, (before[1] + now[1]) / 2] : (now ?? before),
      isCoasting: !track || fix.time > track.coastsAt,
      isAfterSilence:
        gap > Math.max(this.#silence(KIND_TUNING[kind].oldAfter, OLD_INTERVALS), OLD_INTERVALS * interval),
    };
    if (!associator || !track) return !!(this.#associator = new Associator(observation));

    const { current } = associator;
    const accuracy = fix.accuracy ?? 0;
    // The step between a coarse fix and an exact one is no motion.
    if (isCoarser(accuracy, this.#accuracy) || isCoarser(this.#accuracy, accuracy))
      associator.restart(observation, current.isStanding);
    else if (!associator.add(observation)) return false;
    if (associator.current === current || observation.isAfterSilence) {
      this.#interval = interval;
      this.#lastGap = gap;
    }
    if (associator.current === current) this.#velocityRecord.add(track, fix.time, position);
    else this.#lastTurn = 0;
    return true;
  }

  #mergeIdentity(report: Report): void {
    const isLate = report.time < this.lastReportAt;
    this.lastReportAt = Math.max(this.lastReportAt, report.time);
    let changes: Record<string, unknown> | undefined;
    // The loop visits only the fields that the report has, because looking up absent ones by name is slow.
    for (const key in report) {
      const field = key as (typeof IDENTITY_FIELDS)[number];
      if (!IDENTITY.has(field)) continue;
      const known = this.#identity[field];
      const value = report[field];
      if (value === undefined || value === known || (isLate && known !== undefined)) continue;
      (changes ??= {})[field] = value;
    }
    if (changes) this.#restate(changes);
    if (report.own) {
      const known = this.#identity.own;
      const own = mergeOwn(known, isLate ? { ...report.own, ...known } : report.own);
      if (own !== known) this.#restate({ own });
    }
    if (!emergencyOf(this.#identity)) this.#emergencyReport = undefined;
    else this.#followEmergency(report);
  }

  /** A report is compared with the last statement only, so that a feed which is always late can end its emergency too. */
  #followEmergency(report: Report): void {
    const stated = this.#emergencyReport;
    if (stated && report.time < stated.time) return;
    if (emergencyOf(report)) this.#emergencyReport = report;
    else if (stated && report.snapshot && report.source === stated.source) {
      // Only the feed that stated an emergency ends it by silence, since another may never have heard of it.
      const { id, squawk, emergency } = this.#identity;
      this.#restate({ emergency: emergency && 'none', squawk: emergencyOf({ id, squawk }) ? undefined : squawk });
    }
  }

  #restate(changes: Partial<Identity>): void {
    this.#identity = Object.assign({ ...this.#identity }, changes);
    this.#lookedUp = undefined;
  }

  #mergeMotion({ time, altitude, verticalRate, selectedAltitude, speed, course, heading, onGround }: Report): void {
    if (time < this.#motionAt) return;
    this.#motionAt = time;
    const reported = this.#reported;
    if (speed !== undefined) {
      reported.speed = speed;
      this.#speedAt = time;
    }
    if (course !== undefined) {
      reported.course = course;
      this.#courseAt = time;
    }
    if (verticalRate !== undefined) {
      reported.verticalRate = verticalRate;
      this.#verticalRateAt = time;
    }
    reported.selectedAltitude = selectedAltitude ?? reported.selectedAltitude;
    reported.heading = heading ?? (course === undefined ? reported.heading : undefined);
    // Feeds send "ground" in place of an altitude, so either value clears the other.
    reported.onGround = onGround ?? (altitude === undefined ? reported.onGround : undefined);
    reported.altitude = altitude ?? (onGround ? undefined : reported.altitude);
    if (altitude === undefined) return;
    if (time - this.#climbAt < CLIMB_BASE_S) return;
    this.#climbRate = (altitude - this.#climbAltitude) / (time - this.#climbAt);
    this.#climbAt = time;
    this.#climbAltitude = altitude;
  }

  #reportedVelocity(time: number): Point | undefined {
    const { speed, course } = this.#reported;
    if (time - this.#speedAt > REPORTED_MAX_AGE_S) return undefined;
    return velocityOf(speed, time - this.#courseAt > REPORTED_MAX_AGE_S ? undefined : course);
  }

  get #kind(): Kind {
    return this.#identity.kind ?? (this.#hasFlown || this.#identity.squawk ? 'aircraft' : 'vehicle');
  }

  #trackIdentity(): Track['identity'] {
    const stated = this.#identity;
    const kind = this.#kind;
    // The last result is kept, because planners tell what has changed by comparing references.
    if (this.#lookedUp?.kind !== kind) {
      const withKind = stated.kind ? (stated as Track['identity']) : { ...stated, kind };
      this.#lookedUp = this.#lookUp?.(withKind) ?? withKind;
    }
    return this.#lookedUp;
  }

  #trackAt({ time, snapshot }: Fix, { current, outliersSince }: Associator): Track {
    const { filter } = current;
    const isFresh = (at: number) => time - at <= REPORTED_MAX_AGE_S;
    const reportedSpeed = isFresh(this.#speedAt) && filter.trustsReportedVelocity ? this.#reported.speed : undefined;
    const reported = reportedSpeed === undefined ? undefined : this.#reportedVelocity(time);
    const stop = (reportedSpeed ?? 0) < JITTER_SPEED ? current.stoppedAt : undefined;
    const velocity = stop ? STILL : (reported ?? filter.velocity ?? current.velocity);
    const speed = velocity && Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2);
    if (speed && speed > FLYING_SPEED && (reported || filter.fixes > 2)) this.#hasFlown = true;

    const tuning = KIND_TUNING[this.#kind];
    const isMoored = this.#identity.status === 'moored' || this.#identity.status === 'at anchor';
    const moving = speed && speed >= (isMoored ? SWINGING_SPEED : tuning.parkedBelow) ? velocity : undefined;
    current.velocity = moving ?? (velocity && STILL);
    const course = moving && (moving === reported ? this.#reported.course : courseOf(moving));
    const { altitude, selectedAltitude, heading, onGround, verticalRate } = this.#reported;
    const motion = {
      altitude,
      verticalRate: isFresh(this.#verticalRateAt)
        ? verticalRate
        : Number.isNaN(this.#climbRate)
          ? undefined
          : this.#climbRate,
      selectedAltitude,
      speed: reportedSpeed ?? (velocity && (moving ? speed : 0)),
      course: course ?? this.#track?.motion.course ?? this.#reported.course,
      heading,
      onGround,
    } satisfies Record<keyof Motion, unknown>;
    if (motion.speed !== undefined) this.#isStanding = !!stop || motion.speed < STANDING_SPEED;

    const estimate = stop ?? filter.estimate;
    const metres = metresPerUnit(filter.y);
    // A heartbeat may have overtaken this fix.
    const heardAt = this.#isStanding ? Math.max(time, this.#track?.heardAt ?? time) : time;
    const { oldAt, expiresAt } = this.#lifetime(heardAt, snapshot);
    return {
      identity: this.#trackIdentity(),
      motion,
      time,
      x: filter.x + estimate[0] / metres,
      y: filter.y + estimate[1] / metres,
      vx: moving ? moving[0] / metres : 0,
      vy: moving ? moving[1] / metres : 0,
      persistence: this.#velocityRecord.persistence(this.#kind),
      turnRate: this.#turnRate(time, reported || !filter.isNoisy ? course : undefined),
      heardAt,
      coastsAt: Math.min(time + this.#silence(tuning.coastAfter, COAST_INTERVALS), oldAt),
      oldAt,
      expiresAt,
      // A longer absence may have been a real trip.
      outliersSince: time - (outliersSince ?? -Infinity) <= tuning.oldAfter ? outliersSince : undefined,
    };
  }

  /** A feed of snapshots lists a vehicle for as long as it is there, so one that it has left out is not parked. */
  #lifetime(heardAt: number, isListed = false): Pick<Track, 'oldAt' | 'expiresAt'> {
    const kind = this.#kind;
    const { moving, standing } = this.#expiry[kind];
    const stays = this.#isStanding && !(isListed && kind === 'vehicle');
    const expiresAt = heardAt + this.#silence(stays ? standing : moving, OLD_INTERVALS);
    return {
      oldAt: Math.min(heardAt + this.#silence(KIND_TUNING[kind].oldAfter, OLD_INTERVALS), expiresAt),
      expiresAt,
    };
  }

  #silence(seconds: number, intervals: number): number {
    return Math.max(seconds, Math.min(intervals * this.#interval, MAX_SILENCE_S));
  }

  /** A turn counts only when two fixes in a row show it, and then at the lesser of the two rates. */
  #turnRate(time: number, course: number | undefined): number {
    const last = this.#track;
    const isKnown = course !== undefined && last?.motion.course !== undefined && last.identity.kind === 'aircraft';
    const turn = isKnown ? wrap(course - (last.motion.course ?? 0), 360) / (time - last.time) : 0;
    const before = this.#lastTurn;
    this.#lastTurn = turn;
    const rate = Math.min(Math.abs(turn), Math.abs(before));
    return turn * before > 0 && rate >= MIN_TURN_RATE ? Math.sign(turn) * Math.min(rate, MAX_TURN_RATE) : 0;
  }
}

const STILL: Point = [0, 0];

function velocityOf(speed: number | undefined, course: number | undefined): Point | undefined {
  if (speed === 0) return STILL;
  if (speed === undefined || course === undefined) return undefined;
  return [speed * Math.sin(course * RADIANS), -speed * Math.cos(course * RADIANS)];
}

function courseOf(velocity: Point): number {
  const degrees = Math.atan2(velocity[0], -velocity[1]) / RADIANS;
  return degrees < 0 ? compassDegrees(degrees) : degrees;
}

const isCoarser = (accuracy: number, other: number) => accuracy >= COARSE_M && accuracy > FINER * other;

const backdated = <Dated extends Report>(report: Dated, lag: number): Dated =>
  lag === 0 ? report : { ...report, time: report.time - lag };
