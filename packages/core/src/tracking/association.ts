/** Data association decides whether a fix continues a track, is an outlier, or comes from a second sender of its id. */
import type { Point } from '../geometry/mercator.ts';
import { KalmanFilterBank } from './kalman-filter.ts';
import type { Fix, Kind } from './report.ts';
import { MAX_JITTER_M, StopDetector } from './stop-detector.ts';
import { gateRadius, KIND_TUNING, MAX_SILENCE_S, STANDING_SPEED } from './tuning.ts';

/** A jump is confirmed by this many fixes. As many refused fixes in a row show that the target has really moved. */
const CONFIRMING_FIXES = 3;
/** A fix may miss its prediction by this many times the track's scatter, beyond what a manoeuvre explains. */
const SCATTERS = 4;
/** One place explains a fix better than another if it is this many times nearer to it. */
const NEARER = { rival: 2, doublingBack: 5 };
/** A step points astern if the cosine of its angle with the velocity is below this. */
const ASTERN = -0.98;

/** An observation is a fix in world units, with what the estimator knows at its time. */
export interface Observation {
  fix: Fix;
  position: Point;
  kind: Kind;
  /** The kind whose limits apply is the fastest one until the target's kind or speed is known. */
  limitsOf: Kind;
  /** This is the feed's own velocity since the last fix, in metres a second east and south. */
  reported: Point | undefined;
  isCoasting: boolean;
  /** The last fix is too long ago to give a velocity with this one. */
  isAfterSilence: boolean;
}

const length = (x: number, y: number) => Math.sqrt(x * x + y * y);

/** A hypothesis is one account of where a target is, made from the fixes that agree with each other. */
export class Hypothesis {
  readonly filter: KalmanFilterBank;
  readonly startedAt: number;
  name: string | undefined;
  /** An aircraft in flight needs no stop detector. */
  #stop: StopDetector | undefined;
  #movedAt = -Infinity;
  // These numbers are overwritten in place, since a new point for each fix would live long enough to burden the collector.
  #vx = NaN;
  #vy = NaN;
  #stepX = 0;
  #stepY = 0;

  constructor({ fix, position, kind }: Observation, velocity?: Point) {
    this.filter = new KalmanFilterBank(kind, fix.time, position);
    this.startedAt = fix.time;
    this.velocity = velocity;
    this.name = fix.name;
  }

  /** The velocity is the one last drawn, in metres a second east and south. */
  get velocity(): Point | undefined {
    return Number.isNaN(this.#vx) ? undefined : [this.#vx, this.#vy];
  }

  set velocity(velocity: Point | undefined) {
    this.#vx = velocity ? velocity[0] : NaN;
    this.#vy = velocity ? velocity[1] : NaN;
  }

  get speed(): number | undefined {
    return Number.isNaN(this.#vx) ? undefined : length(this.#vx, this.#vy);
  }

  /** While the target stands, it is held at this place, in metres east and south of the last fix. */
  get stoppedAt(): Point | undefined {
    return this.#stop?.place;
  }

  get isStanding(): boolean {
    return this.speed === 0;
  }

  update({ fix, position, kind, reported }: Observation, offset = this.filter.offsetOf(position)): void {
    this.filter.update(fix.time, position, offset, reported);
    if (kind !== 'aircraft' || fix.onGround || this.isStanding || this.stoppedAt)
      (this.#stop ??= new StopDetector()).add(offset[0], offset[1]);
    if (this.speed) this.#movedAt = fix.time;
    // An equal name is not stored, so that each report's copy of it can be collected young.
    if (fix.name !== undefined && fix.name !== this.name) this.name = fix.name;
    this.#stepX = offset[0];
    this.#stepY = offset[1];
  }

  /** Returns the metres by which a fix misses the prediction, or the last fix if that is nearer. */
  missOf({ fix, position }: Observation): number {
    const [east, south] = this.filter.offsetOf(position);
    const [vx, vy] = this.filter.velocity ?? this.velocity ?? [0, 0];
    const seconds = fix.time - this.filter.time;
    return Math.min(length(east - vx * seconds, south - vy * seconds), length(east, south));
  }

  /** A fix is suspect if no manoeuvre explains it, if it undoes the last step, or if it alone says that a stop is over. */
  doubts({ fix, limitsOf, reported }: Observation, offset: Point): boolean {
    const east = offset[0];
    const south = offset[1];
    const { maxSpeed, manoeuvre, settlesAfter } = KIND_TUNING[limitsOf];
    const seconds = fix.time - this.filter.time;
    const distance = length(east, south);
    const isSettled = this.isStanding && fix.time - this.#movedAt > settlesAfter;
    if (isSettled && !reported && !fix.speed && (this.#stop ??= new StopDetector()).excludes(east, south)) return true;
    if (distance < MAX_JITTER_M) return false;
    if (limitsOf !== 'aircraft' && NEARER.doublingBack * length(east + this.#stepX, south + this.#stepY) < distance)
      return true;
    const velocity = this.filter.velocity ?? this.velocity;
    if (!velocity) return distance > manoeuvre.slack + (maxSpeed / 2) * seconds;
    const vx = velocity[0];
    const vy = velocity[1];
    const swerve = seconds * Math.min((manoeuvre.acceleration * seconds) / 2, maxSpeed / 3 + length(vx, vy));
    const miss = length(east - vx * seconds, south - vy * seconds);
    return miss > manoeuvre.slack + swerve + SCATTERS * this.filter.scatter;
  }
}

/**
 * The associator keeps two hypotheses, and never mixes their fixes, so nothing is drawn between two senders or beyond
 * an outlier. It jumps to a suspect fix, which may be true, and returns at once if the next agrees with the old account.
 * From then on, fixes at the suspect place are refused until they alone keep coming.
 */
export class Associator {
  current: Hypothesis;
  /** If the last fix undid a jump, this is the time of the jump. */
  outliersSince: number | undefined;
  #rival: Hypothesis | undefined;
  #rivalUntil = 0;
  #hasJumped = false;
  /** The fixes have gone back and forth between the two hypotheses. */
  #isContested = false;
  #refusals = 0;

  constructor(first: Observation) {
    this.current = new Hypothesis(first);
  }

  /** Returns false if the fix is refused. Otherwise `current` has it. */
  add(observation: Observation): boolean {
    const { fix, position, limitsOf } = observation;
    const { current } = this;
    const { filter } = current;
    const offset = filter.offsetOf(position);
    const seconds = fix.time - filter.time;
    const distance = length(offset[0], offset[1]);
    if (fix.time > this.#rivalUntil) this.#rival = undefined;
    const rival = this.#rival;
    const isTentative = this.#hasJumped && filter.fixes < CONFIRMING_FIXES;
    const isImpossible = distance > gateRadius(limitsOf, fix.speed ?? current.speed, seconds);
    const isSuspect = isTentative
      ? distance > MAX_JITTER_M + KIND_TUNING[limitsOf].maxSpeed * seconds
      : current.doubts(observation, offset);
    const isRivals =
      rival &&
      (isTentative || isSuspect || isImpossible || (this.#isContested && distance > MAX_JITTER_M)) &&
      fix.time > rival.filter.time &&
      NEARER.rival * rival.missOf(observation) < current.missOf(observation) &&
      !isBeyondGate(rival, observation);

    if (isRivals) {
      rival.update(observation);
      this.#isContested = true;
      this.#rivalUntil = Math.max(this.#rivalUntil, fix.time + MAX_SILENCE_S);
      if (!isTentative && distance > MAX_JITTER_M && this.#refuses(observation)) return false;
      return this.#follow(rival, current, { outliersSince: isTentative ? current.startedAt : undefined });
    }
    if (!isSuspect && !isImpossible) {
      if (observation.isAfterSilence) this.restart(observation, distance < STANDING_SPEED * seconds);
      else current.update(observation, offset);
      this.#refusals = 0;
      this.outliersSince = undefined;
      return true;
    }

    // Only a standing target or an aircraft is likely to go on from a jump as it went before.
    const goesOn = current.isStanding || (observation.kind === 'aircraft' && !observation.isCoasting);
    const next = new Hypothesis(observation, goesOn ? current.velocity : undefined);
    this.#rivalUntil = fix.time + MAX_SILENCE_S + 2 * seconds;
    this.#isContested = false;
    const isUnlikely = isImpossible || this.isAnothers(fix) || (!isTentative && isBehind(current, observation, offset));
    if (isUnlikely && this.#refuses(observation)) {
      if (!isTentative) this.#rival = next;
      return false;
    }
    return this.#follow(next, isTentative ? rival : current, { hasJumped: true });
  }

  /** Tells whether a fix has another name than the sender that is followed. */
  isAnothers({ name }: Fix): boolean {
    return name !== undefined && name !== (this.current.name ?? name);
  }

  restart(observation: Observation, isStanding = false): void {
    const velocity: Point | undefined = isStanding && observation.kind !== 'aircraft' ? [0, 0] : undefined;
    this.#follow(new Hypothesis(observation, velocity), undefined, {});
  }

  /** A track that is coasting, or rests on one fix, gives way sooner. */
  #refuses({ isCoasting }: Observation): boolean {
    return ++this.#refusals < CONFIRMING_FIXES - Number(isCoasting || this.current.filter.fixes === 1);
  }

  #follow(next: Hypothesis, rival: Hypothesis | undefined, how: { hasJumped?: true; outliersSince?: number }): true {
    this.current = next;
    this.#rival = rival;
    this.#refusals = 0;
    this.#hasJumped = how.hasJumped ?? false;
    this.outliersSince = how.outliersSince;
    return true;
  }
}

const isBeyondGate = ({ filter }: Hypothesis, { fix, position, limitsOf }: Observation) =>
  length(...filter.offsetOf(position)) > gateRadius(limitsOf, fix.speed, fix.time - filter.time);

/** An aircraft does not fly backwards, so such a fix is a stale one that a slow path has dated by its arrival. */
function isBehind({ velocity, filter }: Hypothesis, { kind, fix }: Observation, [east, south]: Point): boolean {
  if (kind !== 'aircraft' || !velocity || fix.time - filter.time > KIND_TUNING.aircraft.coastAfter) return false;
  return east * velocity[0] + south * velocity[1] < ASTERN * length(east, south) * length(...velocity);
}
