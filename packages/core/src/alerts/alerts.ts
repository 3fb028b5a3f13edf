import { metresPerUnit, wrap } from '../geometry/mercator.ts';
import type { AlertLimits } from '../plan/settings.ts';
import { emergencyOf, positionAt, type Track } from '../tracking/track.ts';
import { canAlert, closestApproach, type Closing, lossOfSeparation, type Mover } from './closing.ts';

export interface Alert {
  type: 'emergency' | 'separation' | 'approach';
  /** One target in an emergency, otherwise two. */
  ids: string[];
  /** For an emergency: its kind. A new kind is a new alert. */
  emergency?: string;
  /** For a pair: the traffic time at which the limits are first broken, and the least range in metres. */
  time?: number;
  range?: number;
}

/** Seconds of traffic: between two searches, for which a pair must be in conflict to alert, and clear to stop. */
const SEARCH_EVERY_S = 2;
const CONFIRM_S = 4;
const CLEAR_S = 10;

const RULES = [
  { kind: 'aircraft', type: 'separation', test: lossOfSeparation, range: 'lateral', lookAhead: 'lookAhead' },
  { kind: 'vessel', type: 'approach', test: closestApproach, range: 'vesselRange', lookAhead: 'vesselLookAhead' },
] as const;

/** Watches one viewer's tracks for emergencies and conflicts. */
export class AlertDetector {
  readonly #pairs = new Map<string, { alert: Alert; since: number; last: number; isRaised: boolean }>();
  #searchedAt = -Infinity;
  #limits = '';

  /** The alerts at a traffic time. While `paused` no conflict can be confirmed, so all count. */
  update(tracks: readonly Track[], time: number, limits: AlertLimits, paused = false): Alert[] {
    const limitsText = JSON.stringify(limits);
    if (time < this.#searchedAt - SEARCH_EVERY_S || limitsText !== this.#limits) {
      this.#pairs.clear();
      [this.#searchedAt, this.#limits] = [-Infinity, limitsText];
    }
    if (paused || time >= this.#searchedAt + SEARCH_EVERY_S) this.#search(tracks, time, limits, paused);

    const alerts: Alert[] = [];
    for (const track of tracks) {
      const emergency = emergencyOf(track.identity);
      if (emergency && (track.time <= time || !track.future))
        alerts.push({ type: 'emergency', ids: [track.identity.id], emergency });
    }
    for (const { alert, isRaised } of this.#pairs.values()) if (isRaised) alerts.push(alert);
    return alerts;
  }

  #search(tracks: readonly Track[], time: number, limits: AlertLimits, paused: boolean): void {
    this.#searchedAt = time;
    const isCurrent = (track: Track) => track.time <= time && time < track.coastsAt;
    for (const { kind, type, test, range, lookAhead } of RULES) {
      if (limits[lookAhead] === 0) continue;
      const movers = tracks
        .filter((track) => track.identity.kind === kind && canAlert(track) && isCurrent(track))
        .map((track) => moverOf(track, time));
      forPairsInReach(movers, limits[range], limits[lookAhead], (a, b) => {
        const closing = test(a, b, limits);
        if (closing) this.#note(type, [a.track, b.track], closing, time, paused);
      });
    }
    for (const [key, { last, isRaised }] of this.#pairs)
      if (time - last > (isRaised ? CLEAR_S : 0)) this.#pairs.delete(key);
  }

  #note(type: Alert['type'], pair: Track[], { after, range }: Closing, time: number, paused: boolean): void {
    const ids = pair.map(({ identity }) => identity.id).sort();
    const key = JSON.stringify(ids);
    const { since = time, isRaised = paused } = this.#pairs.get(key) ?? {};
    const alert = { type, ids, time: Math.round(time + after), range: Math.round(range) };
    // Vessels report rarely and steer round each other, so both must have been heard again and still hold on.
    const isConfirmed =
      time - since >= CONFIRM_S && (type === 'separation' || pair.every((track) => track.time > since));
    this.#pairs.set(key, { alert, since, last: time, isRaised: isRaised || isConfirmed });
  }
}

function moverOf(track: Track, time: number): Mover {
  const [x, y] = positionAt(track, time);
  return { track, x, y, age: time - track.time };
}

/** Sweeps from north to south, which has no seam, over the pairs whose ways come within `range` metres in `seconds`. */
function forPairsInReach(movers: Mover[], range: number, seconds: number, visit: (a: Mover, b: Mover) => void): void {
  const ways = movers.map((mover) => {
    const margin = range / 2 / metresPerUnit(mover.y);
    const [halfEast, halfSouth] = [(mover.track.vx * seconds) / 2, (mover.track.vy * seconds) / 2];
    const [y, down] = [mover.y + halfSouth, Math.abs(halfSouth) + margin];
    return { mover, x: mover.x + halfEast, across: Math.abs(halfEast) + margin, top: y - down, bottom: y + down };
  });
  ways.sort((a, b) => a.top - b.top);
  for (let i = 0; i < ways.length; i++)
    for (let j = i + 1; j < ways.length && ways[j].top < ways[i].bottom; j++)
      if (Math.abs(wrap(ways[j].x - ways[i].x)) < ways[i].across + ways[j].across) visit(ways[i].mover, ways[j].mover);
}
