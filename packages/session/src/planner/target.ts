import {
  type Box,
  endOf,
  type Label,
  type Path,
  type TargetState,
  type Track,
  trafficTime,
  type Window,
} from '@datablock/core';
import type { TargetUpdate } from '@datablock/proto';
import { bend, expectedPath, strays } from './path-smoothing.ts';

/** A value is sent again when it has changed by this much: about the last digit that a viewer sees of it. */
const NOTICEABLE = { altitude: 7, verticalRate: 0.5, airspeed: 0.5, speed: 0.05, angle: 1.5 };

/** What a step does to paths without news: nothing, hold them against their tracks, or make them anew. */
export type PathRule = 'keep' | 'recheck' | 'replace';

/** One target of a plan: its track, and what the viewer has been told of it. */
export class Target {
  readonly label: Label;
  track: Track;
  state: TargetState = {};
  /** In world units. Empty until the first `follow`. */
  path: Path = [];
  /** The changes that the next update is to carry. */
  news: TargetUpdate | undefined;
  /** Where the viewer has the label, and until when it may be fading or gliding. */
  sentBox: Box | undefined;
  busyUntil = -Infinity;
  /** Its index in the roster. */
  place = 0;
  isParked = false;
  #isCoasting = false;

  constructor(label: Label, track: Track) {
    this.label = label;
    this.track = track;
    this.tell().identity = track.identity;
  }

  tell(): TargetUpdate {
    return (this.news ??= { key: this.label.key, path: [] });
  }

  /** Brings identity, state and path up to date. Returns false if the target is not there from the commit time on. */
  follow(track: Track, window: Window, scale: number, rule: PathRule): boolean {
    const before = this.track;
    this.track = track;
    const isFirst = this.path.length === 0;
    const coasting = trafficTime(window.clock, window.now) >= track.coastsAt;
    const hasNews = track !== before || coasting !== this.#isCoasting;
    if (isFirst || hasNews) this.#describe(before, coasting, isFirst);
    const runsOut = !isFirst && endOf(this.path) < window.end && !this.#endsWithTrack(window);
    const hasNewWay = hasNews && (track.future === undefined || track.future !== before.future);
    if (isFirst || rule !== 'keep' || runsOut || hasNewWay) {
      const expected = expectedPath(track, window, scale);
      if (!expected) return false;
      if (isFirst || rule === 'replace') this.tell().path = this.path = expected;
      else if (strays(this.path, expected, window, scale))
        this.tell().path = this.path = bend(this.path, expected, window, scale);
    }
    return endOf(this.path) > window.commit;
  }

  #describe(before: Track, coasting: boolean, isFirst: boolean): void {
    const { identity, motion } = this.track;
    if (identity !== before.identity && !sameFields(identity, before.identity)) this.tell().identity = identity;
    if (!isFirst && coasting === this.#isCoasting && !this.#differs(this.track)) return;
    this.tell().state = this.state = { ...motion, coasting: coasting || undefined };
    this.#isCoasting = coasting;
    this.isParked = motion.speed === 0;
  }

  #endsWithTrack({ clock }: Window): boolean {
    const { future } = this.track;
    return (
      future !== undefined &&
      future.ends &&
      clock.speed > 0 &&
      trafficTime(clock, endOf(this.path)) > endOf(future.path) - 0.01
    );
  }

  #differs({ identity, motion }: Track): boolean {
    const { state } = this;
    return (
      motion.onGround !== state.onGround ||
      differs(motion.altitude, state.altitude, NOTICEABLE.altitude) ||
      differs(motion.selectedAltitude, state.selectedAltitude, NOTICEABLE.altitude) ||
      differs(motion.verticalRate, state.verticalRate, NOTICEABLE.verticalRate) ||
      differs(motion.speed, state.speed, identity.kind === 'aircraft' ? NOTICEABLE.airspeed : NOTICEABLE.speed) ||
      differs(motion.course, state.course, NOTICEABLE.angle) ||
      differs(motion.heading, state.heading, NOTICEABLE.angle)
    );
  }
}

const differs = (now: number | undefined, sent: number | undefined, step: number) =>
  now === undefined || sent === undefined || now === 0 ? now !== sent : Math.abs(now - sent) >= step;

/** A track that has been posted to a worker is a copy, so its identity may be new and yet the same. */
function sameFields<Fields extends object>(a: Fields, b: Fields): boolean {
  const names = Object.keys(a) as (keyof Fields)[];
  return names.length === Object.keys(b).length && names.every((name) => a[name] === b[name]);
}
