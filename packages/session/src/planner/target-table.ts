import {
  ageAt,
  type Clock,
  endOf,
  Label,
  type Path,
  type TargetState,
  type Track,
  trafficTime,
  usualWeight,
} from '@datablock/core';
import type { TargetSnapshot } from '@datablock/proto';
import { bend, expectedPath, strays } from './path-smoothing.ts';

/** A value is sent again only when it has changed by this much, which is about the last digit that a viewer sees. */
const DEADBAND = { altitude: 7, verticalRate: 0.5, airspeed: 0.5, speed: 0.05, angle: 1.5 };

/** The times of one step, and the pixels in a world unit. */
export interface PathContext {
  now: number;
  commit: number;
  timescale: number;
  horizon: number;
  end: number;
  clock: Clock;
  scale: number;
  /** What becomes of the path of an unchanged track: it is kept, checked against the track, or made anew. */
  rule: 'keep' | 'recheck' | 'replace';
}

/** One target of a plan: its track, and the identity, state and path that are drawn for it. */
export class Target {
  readonly label: Label;
  track: Track;
  identity: Track['identity'];
  state: TargetState = {};
  /** The path is in world units, and is empty until the first `update`. */
  path: Path = [];
  /** The weight of the target's label while nothing calls for attention. */
  weight = 1;
  /** The priority of the target's label rule scales that weight by this. */
  priorityFactor = 1;
  /** The target's position in `TargetTable.targets`. */
  index = 0;
  /** The target as it was after the last step. */
  snapshot: TargetSnapshot | undefined;
  /** Whether the path, or the identity or state that make the text, have changed since that snapshot. */
  hasNewPath = true;
  hasNewText = true;
  /** Until this traffic time, or until the horizon passes `pathEnd`, the same track changes nothing. */
  agesAt = -Infinity;
  pathEnd = -Infinity;

  constructor(key: number, track: Track) {
    this.label = new Label(track.identity.id, key);
    this.track = track;
    this.identity = track.identity;
  }

  fork(): Target {
    return Object.assign(new Target(this.label.key, this.track), this, { label: this.label.fork() });
  }

  /** Brings identity, state and path up to date. Returns false if the target is not there from the commit time on. */
  update(track: Track, context: PathContext): boolean {
    const { now, commit, end, clock, scale, rule } = context;
    const before = this.track;
    const time = trafficTime(clock, now);
    if (track === before && rule === 'keep' && time < this.agesAt && end <= this.pathEnd) return true;
    const { identity, state, path } = this;
    this.track = track;
    const isFirst = this.path.length === 0;
    const coasting = time >= track.coastsAt;
    const age = ageAt(track, time);
    const hasAged = coasting !== !!this.state.coasting || age !== this.state.age;
    const hasChanged = track !== before || hasAged;
    if (track.identity !== before.identity && !sameFields(track.identity, before.identity))
      this.identity = track.identity;
    if (isFirst || hasAged || (hasChanged && exceedsDeadband(track, this.state))) {
      this.state = { coasting: coasting || undefined, age, ...track.motion };
      this.weight = usualWeight(track);
    }
    const runsOut = !isFirst && endOf(this.path) < end && !this.#endsWithTrack(clock);
    const hasNewPrediction = hasChanged && (track.future === undefined || track.future !== before.future);
    if (isFirst || rule !== 'keep' || runsOut || hasNewPrediction) {
      const expected = expectedPath(track, context, scale);
      if (!expected) return false;
      if (isFirst || rule === 'replace') this.path = expected;
      else if (strays(this.path, expected, context, scale)) this.path = bend(this.path, expected, context, scale);
    }
    this.hasNewPath = this.path !== path;
    this.hasNewText = this.identity !== identity || this.state !== state;
    this.agesAt = coasting ? track.oldAt : Math.min(track.coastsAt, track.oldAt);
    return (this.pathEnd = endOf(this.path)) > commit;
  }

  /** Returns the last snapshot again if nothing has changed. */
  takeSnapshot(): TargetSnapshot {
    const { identity, state, path, snapshot: last } = this;
    const { key, placement: label, weight } = this.label;
    if (!this.hasNewPath && !this.hasNewText && last?.label === label && last.weight === weight) return last;
    this.hasNewPath = this.hasNewText = false;
    return (this.snapshot = { key, identity, state, path, label, weight });
  }

  #endsWithTrack(clock: Clock): boolean {
    const { future } = this.track;
    return !!future?.ends && clock.speed > 0 && trafficTime(clock, endOf(this.path)) > endOf(future.path) - 0.01;
  }
}

const differs = (now: number | undefined, sent: number | undefined, step: number) =>
  now === undefined || sent === undefined || now === 0 ? now !== sent : Math.abs(now - sent) >= step;

const exceedsDeadband = ({ identity, motion }: Track, state: TargetState) =>
  motion.onGround !== state.onGround ||
  differs(motion.altitude, state.altitude, DEADBAND.altitude) ||
  differs(motion.selectedAltitude, state.selectedAltitude, DEADBAND.altitude) ||
  differs(motion.verticalRate, state.verticalRate, DEADBAND.verticalRate) ||
  differs(motion.speed, state.speed, identity.kind === 'aircraft' ? DEADBAND.airspeed : DEADBAND.speed) ||
  differs(motion.course, state.course, DEADBAND.angle) ||
  differs(motion.heading, state.heading, DEADBAND.angle);

/** A track that has been posted to a worker is a copy, so its identity may be a new object with the same fields. */
function sameFields<Fields extends object>(a: Fields, b: Fields): boolean {
  const names = Object.keys(a) as (keyof Fields)[];
  return names.length === Object.keys(b).length && names.every((name) => a[name] === b[name]);
}

/** The targets of one plan, by id and in the order of the last step's tracks. */
export class TargetTable {
  targets: Target[] = [];
  readonly #byId = new Map<string, Target>();
  #lastKey = 0;

  fork(): TargetTable {
    const fork = new TargetTable();
    fork.targets = this.targets.map((target) => target.fork());
    for (const target of fork.targets) fork.#byId.set(target.label.id, target);
    fork.#lastKey = this.#lastKey;
    return fork;
  }

  find(id: string | undefined): Target | undefined {
    return id === undefined ? undefined : this.#byId.get(id);
  }

  update(tracks: Track[], context: PathContext): void {
    const [before, present] = [this.targets, [] as Target[]];
    let next = 0;
    for (const track of tracks) {
      // Tracks come in much the same order at every step, and most are unchanged, which saves looking them up.
      const known = before[next]?.track === track ? before[next] : this.#byId.get(track.identity.id);
      const target = known ?? new Target(this.#lastKey + 1, track);
      if (known) next = known.index + 1;
      if (!target.update(track, context)) continue;
      target.index = present.push(target) - 1;
      if (known) continue;
      this.#lastKey++;
      this.#byId.set(target.label.id, target);
    }
    this.targets = present;
    for (const target of before) if (present[target.index] !== target) this.#byId.delete(target.label.id);
  }
}
