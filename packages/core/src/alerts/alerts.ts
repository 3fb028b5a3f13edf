import { metresPerUnit, wrap } from '../geometry/mercator.ts';
import { positionAt } from '../tracking/prediction.ts';
import { emergencyOf, type Track } from '../tracking/track.ts';
import {
  type AlertLimits,
  canAlert,
  closeApproach,
  type ExtrapolatedTrack,
  type Infringement,
  limitsOf,
  lossOfSeparation,
} from './cpa.ts';

export interface Alert {
  /** A caution is a loss of separation that comes only if a climb or descent with no known end goes on. */
  type: 'emergency' | 'separation' | 'caution' | 'approach';
  /** An emergency names one target, and a conflict names two. */
  ids: string[];
  /** An emergency has its kind here. A change of kind makes a new alert. */
  emergency?: string;
  /** A conflict has the traffic time at which the limits are first broken, and the range at the CPA in metres. */
  time?: number;
  range?: number;
}

/** Conflicts are searched for this often, in seconds of traffic. */
const SEARCH_EVERY_S = 2;
/** Hysteresis: a pair alerts after so many seconds of traffic in conflict, and stops after so many clear. */
const [CONFIRM_S, CLEAR_S] = [4, 10];

const RULES = [
  { kind: 'aircraft', type: 'separation', test: lossOfSeparation },
  { kind: 'vessel', type: 'approach', test: closeApproach },
] as const;

interface SearchOptions {
  /** While paused, no conflict can last to be confirmed, so all are raised. */
  paused?: boolean;
  cautions?: boolean;
  /** These further tracks count only where they conflict with one of the others. */
  surrounding?: readonly Track[];
}

/** The detector watches tracks for emergencies and conflicts. */
export class AlertDetector {
  readonly #pairs = new Map<string, { alert: Alert; since: number; last: number; isRaised: boolean }>();
  #searchedAt = -Infinity;
  #limits = '';

  /** Returns an independent detector that knows the same conflicts. */
  fork(): AlertDetector {
    const fork = new AlertDetector();
    for (const [key, pair] of this.#pairs) fork.#pairs.set(key, { ...pair });
    [fork.#searchedAt, fork.#limits] = [this.#searchedAt, this.#limits];
    return fork;
  }

  /** Returns the alerts at a traffic time. */
  update(tracks: readonly Track[], time: number, limits: AlertLimits, options: SearchOptions = {}): Alert[] {
    const limitsText = JSON.stringify(limits);
    if (time < this.#searchedAt - SEARCH_EVERY_S || limitsText !== this.#limits) {
      this.#pairs.clear();
      [this.#searchedAt, this.#limits] = [-Infinity, limitsText];
    }
    if (options.paused || time >= this.#searchedAt + SEARCH_EVERY_S) this.#search(tracks, time, limits, options);

    const alerts: Alert[] = [];
    for (const track of tracks) {
      const emergency = emergencyOf(track.identity);
      if (emergency && (track.time <= time || !track.future))
        alerts.push({ type: 'emergency', ids: [track.identity.id], emergency });
    }
    for (const { alert, isRaised } of this.#pairs.values()) {
      const isOvertaken = alert.type === 'caution' && this.#pairs.get(pairKey('separation', alert.ids))?.isRaised;
      if (isRaised && !isOvertaken) alerts.push(alert);
    }
    return alerts;
  }

  #search(tracks: readonly Track[], time: number, limits: AlertLimits, options: SearchOptions): void {
    const { paused = false, cautions = false, surrounding = [] } = options;
    const outsiders = new Set(surrounding);
    this.#searchedAt = time;
    const isCurrent = (track: Track) => track.time <= time && time < track.coastsAt;
    for (const { kind, type, test } of RULES) {
      const { range, lookAhead } = limitsOf(kind, limits);
      if (lookAhead === 0) continue;
      const targets = tracks
        .concat(surrounding)
        .filter((track) => track.identity.kind === kind && canAlert(track) && isCurrent(track))
        .map((track) => extrapolate(track, time));
      sweepAndPrune(targets, range, lookAhead, (a, b) => {
        if (outsiders.size > 0 && outsiders.has(a.track) && outsiders.has(b.track)) return;
        const conflict: Infringement | undefined = test(a, b, limits);
        if (conflict && (cautions || !conflict.isCaution))
          this.#record(conflict.isCaution ? 'caution' : type, [a.track, b.track], conflict, time, paused);
      });
    }
    for (const [key, { last, isRaised }] of this.#pairs)
      if (time - last > (isRaised ? CLEAR_S : 0)) this.#pairs.delete(key);
  }

  #record(type: Alert['type'], pair: Track[], { after, range }: Infringement, time: number, paused: boolean): void {
    const ids = pair.map(({ identity }) => identity.id).sort();
    const key = pairKey(type, ids);
    const { since = time, isRaised = paused } = this.#pairs.get(key) ?? {};
    const alert = { type, ids, time: Math.round(time + after), range: Math.round(range) };
    // Vessels report rarely and steer round each other, so a conflict counts only once both have reported again.
    const isConfirmed = time - since >= CONFIRM_S && (type !== 'approach' || pair.every((track) => track.time > since));
    this.#pairs.set(key, { alert, since, last: time, isRaised: isRaised || isConfirmed });
  }
}

const pairKey = (type: Alert['type'], ids: string[]) => JSON.stringify([type, ids]);

function extrapolate(track: Track, time: number): ExtrapolatedTrack {
  // A CPA asks what happens if both hold their course and speed, so the whole velocity counts.
  const [x, y] = positionAt(track, time, 1);
  return { track, x, y, age: time - track.time };
}

type PairVisitor = (a: ExtrapolatedTrack, b: ExtrapolatedTrack) => void;

/** Visits the pairs that may come within `range` metres in `seconds`. It sweeps by latitude, which does not wrap. */
function sweepAndPrune(targets: ExtrapolatedTrack[], range: number, seconds: number, visit: PairVisitor): void {
  const boxes = targets.map((target) => {
    const margin = range / 2 / metresPerUnit(target.y);
    const [halfEast, halfSouth] = [(target.track.vx * seconds) / 2, (target.track.vy * seconds) / 2];
    const [y, halfH] = [target.y + halfSouth, Math.abs(halfSouth) + margin];
    return { target, x: target.x + halfEast, halfW: Math.abs(halfEast) + margin, top: y - halfH, bottom: y + halfH };
  });
  boxes.sort((a, b) => a.top - b.top);
  const [xs, halfWs, tops] = (['x', 'halfW', 'top'] as const).map((key) => Float64Array.from(boxes, (box) => box[key]));
  for (let i = 0; i < boxes.length; i++) {
    const { target, x, halfW, bottom } = boxes[i];
    for (let j = i + 1; j < tops.length && tops[j] < bottom; j++) {
      const apart = Math.abs(xs[j] - x);
      if ((apart <= 0.5 ? apart : Math.abs(wrap(apart))) < halfW + halfWs[j]) visit(target, boxes[j].target);
    }
  }
}
