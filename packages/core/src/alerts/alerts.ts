import { finish, type Steps } from '../steps.ts';
import { positionAt } from '../tracking/prediction.ts';
import { emergencyOf, type Track } from '../tracking/track.ts';
import { visitNearPairs } from './broad-phase.ts';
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

/** A list holds the most urgent alerts: emergencies, then conflicts by their time and range, and then cautions. */
export interface AlertList {
  list: Alert[];
  /** So many more were found, and are left out. */
  omitted?: number;
  /** A crowd was searched only for its nearest and soonest conflicts, so there may be more than were found. */
  isPartial?: boolean;
}

/** A viewer is sent at most this many alerts. */
export const MAX_VIEWER_ALERTS = 500;
/** A step reads this many tracks. */
const TRACKS_A_STEP = 2000;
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
  /** So many emergencies are not among the tracks. */
  omittedEmergencies?: number;
}

type Conflict = Infringement & { type: Alert['type']; pair: Track[] };
type Pair = Readonly<{ alert: Required<Omit<Alert, 'emergency'>>; since: number; last: number; isRaised: boolean }>;

/** The detector watches tracks for emergencies and conflicts. Its work is linear in the tracks, whatever the limits. */
export class AlertDetector {
  readonly #maxAlerts: number;
  /** Each search replaces this. The pairs are the most urgent, in that order, and `omitted` counts the rest. */
  #found = { pairs: new Map<string, Pair>(), time: -Infinity, limits: '', omitted: 0, isPartial: false };
  #overflow: Omit<AlertList, 'list'> = {};

  constructor(maxAlerts = 10_000) {
    this.#maxAlerts = maxAlerts;
  }

  /** Says what the last update has left out. */
  get overflow(): Omit<AlertList, 'list'> {
    return this.#overflow;
  }

  /** Returns an independent detector that knows the same conflicts. */
  fork(): AlertDetector {
    const fork = new AlertDetector(this.#maxAlerts);
    [fork.#found, fork.#overflow] = [this.#found, this.#overflow];
    return fork;
  }

  /** Returns the most urgent alerts at a traffic time. */
  update(tracks: readonly Track[], time: number, limits: AlertLimits, options?: SearchOptions): Alert[] {
    return finish(this.updateInSteps(tracks, time, limits, options));
  }

  /** Does the same in steps of about a millisecond. Two updates must not overlap. */
  *updateInSteps(
    tracks: readonly Track[],
    time: number,
    limits: AlertLimits,
    options: SearchOptions = {},
  ): Steps<Alert[]> {
    const limitsText = JSON.stringify(limits);
    if (time < this.#found.time - SEARCH_EVERY_S || limitsText !== this.#found.limits)
      this.#found = { ...this.#found, pairs: new Map(), time: -Infinity, limits: limitsText };
    if (options.paused || time >= this.#found.time + SEARCH_EVERY_S) yield* this.#search(tracks, time, limits, options);

    const { pairs, omitted, isPartial } = this.#found;
    const conflicts: Alert[] = [];
    for (const { alert, isRaised } of pairs.values()) {
      const isOvertaken = alert.type === 'caution' && pairs.get(pairKey('separation', alert.ids))?.isRaised;
      if (isRaised && !isOvertaken) conflicts.push(alert);
    }
    const emergencies = yield* filterInSteps(
      tracks,
      (track) => emergencyOf(track.identity) !== undefined && (track.time <= time || !track.future),
    );
    // A flood of emergencies leaves half of the list to conflicts.
    const list = emergencies
      .slice(0, Math.max(this.#maxAlerts - conflicts.length, this.#maxAlerts / 2))
      .map(({ identity }): Alert => ({ type: 'emergency', ids: [identity.id], emergency: emergencyOf(identity) }))
      .concat(conflicts)
      .slice(0, this.#maxAlerts);
    const unlisted = emergencies.length + conflicts.length - list.length + omitted + (options.omittedEmergencies ?? 0);
    this.#overflow = { omitted: unlisted || undefined, isPartial: isPartial || undefined };
    return list;
  }

  *#search(tracks: readonly Track[], time: number, limits: AlertLimits, options: SearchOptions): Steps<void> {
    const { paused = false, cautions = false, surrounding = [] } = options;
    const outsiders = new Set(surrounding);
    // More pairs are followed than listed, so that those which move up have been confirmed.
    const maxPairs = 2 * this.#maxAlerts;
    const conflicts = new Least(maxPairs, byUrgency);
    const targets = yield* extrapolateAll(surrounding.length > 0 ? tracks.concat(surrounding) : tracks, time);
    let isPartial = false;
    for (const { kind, type, test } of RULES) {
      const nearness = { ...limitsOf(kind, limits), vertical: kind === 'aircraft' ? limits.vertical : Infinity };
      if (nearness.lookAhead === 0 || targets[kind].length < 2) continue;
      const isWhole = yield* visitNearPairs(targets[kind], nearness, (a, b) => {
        if (outsiders.size > 0 && outsiders.has(a.track) && outsiders.has(b.track)) return;
        const found: Infringement | undefined = test(a, b, limits);
        if (!found || (found.isCaution && !cautions)) return;
        const { after, range, isCaution } = found;
        conflicts.add({ after, range, isCaution, type: isCaution ? 'caution' : type, pair: [a.track, b.track] });
      });
      isPartial ||= !isWhole;
    }

    const [before, pairs] = [this.#found.pairs, new Map<string, Pair>()];
    for (const { type, pair, after, range } of conflicts.sorted()) {
      const ids = pair.map(({ identity }) => identity.id).sort();
      const key = pairKey(type, ids);
      const { since = time, isRaised = paused } = before.get(key) ?? {};
      const alert = { type, ids, time: Math.round(time + after), range: Math.round(range) };
      // Vessels report rarely and steer round each other, so a conflict counts only once both have reported again.
      const isConfirmed =
        time - since >= CONFIRM_S && (type !== 'approach' || pair.every((track) => track.time > since));
      pairs.set(key, { alert, since, last: time, isRaised: isRaised || isConfirmed });
      if (pairs.size % (TRACKS_A_STEP / 4) === 0) yield;
    }
    const omitted = conflicts.count - pairs.size;
    for (const [key, pair] of before)
      if (pairs.size < maxPairs && pair.isRaised && time - pair.last <= CLEAR_S && !pairs.has(key))
        pairs.set(key, pair);
    this.#found = { ...this.#found, pairs, time, omitted, isPartial };
  }
}

const pairKey = (type: Alert['type'], ids: string[]) => JSON.stringify([type, ids]);

const byUrgency = (a: Conflict, b: Conflict) =>
  Number(a.type === 'caution') - Number(b.type === 'caution') || a.after - b.after || a.range - b.range;

/** Keeps the least few of any number of items. */
class Least<Item> {
  count = 0;
  readonly #items: Item[] = [];
  #greatest: Item | undefined;

  constructor(
    readonly limit: number,
    readonly compare: (a: Item, b: Item) => number,
  ) {}

  add(item: Item): void {
    this.count++;
    if (this.#greatest && this.compare(item, this.#greatest) >= 0) return;
    if (this.#items.push(item) >= 2 * this.limit) this.#greatest = this.sorted().at(-1);
  }

  sorted(): Item[] {
    this.#items.sort(this.compare).splice(this.limit);
    return this.#items;
  }
}

function* filterInSteps(tracks: readonly Track[], passes: (track: Track) => boolean): Steps<Track[]> {
  const passed: Track[] = [];
  for (let i = 0; i < tracks.length; i++) {
    if (passes(tracks[i])) passed.push(tracks[i]);
    if (i % TRACKS_A_STEP === TRACKS_A_STEP - 1) yield;
  }
  return passed;
}

/** Returns the tracks that can alert, by kind. */
function* extrapolateAll(tracks: readonly Track[], time: number) {
  const targets: Record<Track['identity']['kind'], ExtrapolatedTrack[]> = { aircraft: [], vessel: [], vehicle: [] };
  for (let i = 0; i < tracks.length; i++) {
    const track = tracks[i];
    if (canAlert(track) && track.time <= time && time < track.coastsAt) {
      // A CPA asks what happens if both hold their course and speed, so the whole velocity counts.
      const position = positionAt(track, time, 1);
      targets[track.identity.kind].push({ track, x: position[0], y: position[1], age: time - track.time });
    }
    if (i % TRACKS_A_STEP === TRACKS_A_STEP - 1) yield;
  }
  return targets;
}
