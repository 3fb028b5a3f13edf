import type { Matcher } from '../profile/when.ts';
import { finish, type Steps } from '../steps.ts';
import { positionAt, reckoningLimit } from '../tracking/prediction.ts';
import type { TargetState } from '../tracking/report.ts';
import { ageAt, type Track, type Traffic } from '../tracking/track.ts';
import type { Zone } from './zone.ts';

/** A rule holds for a target that `matches`, and is in the zone or will be within `ahead` seconds. */
export interface WatchRule {
  name: string;
  matches?: Matcher;
  /** Only a target with one of these as its id, name or registration can match. */
  names?: ReadonlySet<string>;
  zone?: Zone;
  ahead: number;
  /** A rule must hold for this many seconds before a target enters it, and fail for as many before the target leaves. */
  dwell: number;
}

export interface WatchChange {
  type: 'enter' | 'leave';
  rule: string;
  track: Track;
  /** A target that enters by prediction will reach the zone in this many seconds. */
  eta?: number;
  /** A target may leave because it is no longer tracked, or because the rule is gone. */
  cause?: 'lost' | 'removed';
}

/** A target has entered a rule, and has not yet left it. */
export interface WatchMatch {
  rule: string;
  id: string;
  name?: string;
}

/** Once a target has entered, it is predicted this much further, so that a wavering speed does not make it leave. */
const AHEAD_HYSTERESIS = 1.25;
/** Viewers are shown this many matches of a watcher, the newest first. */
const MAX_MATCHES = 200;
/** The rules share this many visits equally, which bounds their memory. */
const ALL_VISITS = 500_000;
/** A step handles this many tracks or visits. */
const BATCH = 1000;

/** A target has a visit to a rule from when the rule first holds until it leaves. */
interface Visit {
  track: Track;
  eta: number;
  /** The rule last held in this update. */
  heldIn: number;
  /** A visit has a match once the target has entered. */
  match?: WatchMatch;
  /** The target has been due to enter, or to leave, since this time. */
  changingSince?: number;
}

/** A batch of tracks is prepared once, for all rules. A target that is no longer predicted has no velocity. */
type Samples = { tracks: Track[]; states: TargetState[] } & Record<'xs' | 'ys' | 'vxs' | 'vys' | 'ages', Float64Array>;

/** The watcher finds the targets that enter and leave a set of rules. */
export class Watcher {
  /** The rules may be replaced at any time. A rule whose name stays keeps the targets that have entered it. */
  rules: WatchRule[] = [];
  /** All updates so far have read or tested a target this many times. */
  work = 0;
  readonly #maxVisits: number;
  readonly #visits = new Map<string, Map<string, Visit>>();
  readonly #matches = new Set<WatchMatch>();
  #newest: WatchMatch[] | undefined;
  #updates = 0;

  /** A rule takes in no more targets while it holds for `maxVisits` of them. */
  constructor(maxVisits = Infinity) {
    this.#maxVisits = maxVisits;
  }

  /** The same array is returned until a target enters or leaves. */
  get matches(): WatchMatch[] {
    return (this.#newest ??= [...this.#matches].slice(-MAX_MATCHES).reverse());
  }

  /**
   * Tests the traffic at a traffic time. Dwell is measured by `now`, which must never go back. Changes beyond
   * `maxChanges` wait for a later update.
   */
  update(traffic: Traffic, time: number, now: number, maxChanges?: number): WatchChange[] {
    return finish(this.updateInSteps(traffic, time, now, maxChanges));
  }

  /** Does the same in short steps. An update may be abandoned, but two must not run by turns. */
  *updateInSteps(traffic: Traffic, time: number, now: number, maxChanges = Infinity): Steps<WatchChange[]> {
    const { rules } = this;
    const maxVisits = Math.min(this.#maxVisits, ALL_VISITS / rules.length);
    this.#updates++;
    // Flat arrays test many rules quickly, but traffic that makes its tracks on demand is asked only for what a rule needs.
    if (traffic.scan)
      for (const rule of rules)
        yield* this.#testAll(this.#candidates(traffic, rule, maxVisits), [rule], time, maxVisits);
    else if (rules.length > 0) yield* this.#testAll(traffic.tracks(), rules, time, maxVisits);

    const changes: WatchChange[] = [];
    for (const [name, visits] of this.#visits) {
      const rule = rules.find((rule) => rule.name === name);
      for (const [id, visit] of visits) {
        if (++this.work % BATCH === 0) yield;
        const holds = visit.heldIn === this.#updates;
        if (!holds && !visit.match) visits.delete(id);
        visit.changingSince = holds === !visit.match ? (visit.changingSince ?? now) : undefined;
        if (visit.changingSince === undefined || now - visit.changingSince < (rule?.dwell ?? 0)) continue;
        if (changes.length >= maxChanges) continue;
        this.#newest = undefined;
        if (visit.match) {
          const track = traffic.track(id);
          const cause = !rule ? 'removed' : track ? undefined : 'lost';
          changes.push({ type: 'leave', rule: name, track: track ?? visit.track, cause });
          this.#matches.delete(visit.match);
          visits.delete(id);
        } else {
          const { track, eta } = visit;
          changes.push({ type: 'enter', rule: name, track, eta: eta > 0 ? eta : undefined });
          this.#matches.add(
            (visit.match = { rule: name, id, name: track.identity.name ?? track.identity.registration }),
          );
          visit.changingSince = undefined;
        }
      }
      if (!rule && visits.size === 0) this.#visits.delete(name);
    }
    return changes;
  }

  /** Gives the targets that are visiting a rule, and then others that might, for as long as the rule has room. */
  *#candidates(traffic: Traffic, { name, names, zone, ahead }: WatchRule, maxVisits: number): Iterable<Track> {
    const visits = this.#visitsTo(name);
    for (const id of [...visits.keys()]) {
      const track = traffic.track(id);
      if (track) yield track;
    }
    const wanted = names ?? (ahead === 0 ? zone?.bounds : undefined);
    for (const track of (wanted && traffic.scan?.(wanted)) ?? traffic.tracks()) {
      if (visits.size >= maxVisits) return;
      if (!visits.has(track.identity.id)) yield track;
    }
  }

  *#testAll(tracks: Iterable<Track>, rules: WatchRule[], time: number, maxVisits: number): Steps<void> {
    for (const batch of batchesOf(tracks)) {
      const samples = samplesOf(batch, time);
      this.work += batch.length;
      for (const ahead of new Set(rules.map((rule) => rule.ahead))) {
        const reaches = reachesOf(samples, ahead);
        for (const rule of rules) if (rule.ahead === ahead) yield this.#test(rule, samples, reaches, maxVisits);
      }
    }
  }

  #visitsTo(rule: string): Map<string, Visit> {
    const visits = this.#visits.get(rule) ?? new Map<string, Visit>();
    this.#visits.set(rule, visits);
    return visits;
  }

  #test({ name, matches, zone, ahead }: WatchRule, samples: Samples, reaches: Float64Array, maxVisits: number): void {
    const { tracks, states, xs, ys } = samples;
    const visits = this.#visitsTo(name);
    for (const i of zone?.pointsNear(xs, ys, reaches) ?? tracks.keys()) {
      this.work++;
      // The place is tested first, since that reads no objects.
      const arrival = zone ? secondsToZone(zone, ahead * AHEAD_HYSTERESIS, samples, i) : 0;
      if (arrival === undefined) continue;
      const track = tracks[i];
      if (matches && !matches(track.identity, states[i])) continue;
      const visit = visits.get(track.identity.id);
      // On the fence, a target that has not entered counts only if it was expected, and so is now arriving.
      if (!visit?.match && (arrival === 'fence' ? !visit || ahead === 0 : arrival > ahead)) continue;
      const eta = arrival === 'fence' ? 0 : arrival;
      if (visit) {
        visit.track = track;
        visit.eta = eta;
        visit.heldIn = this.#updates;
      } else if (visits.size < maxVisits) {
        visits.set(track.identity.id, {
          track,
          eta,
          heldIn: this.#updates,
          match: undefined,
          changingSince: undefined,
        });
      }
    }
  }
}

function* batchesOf(tracks: Iterable<Track>): Iterable<Track[]> {
  const batch: Track[] = [];
  for (const track of tracks) if (batch.push(track) === BATCH) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}

/** A live target counts as at its last fix, since dead reckoning would carry it over fences that it never crossed. */
function samplesOf(batch: Track[], time: number): Samples {
  const tracks = batch.filter((track) => !track.future || track.time <= time);
  const [xs, ys, vxs, vys, ages] = Array.from({ length: 5 }, () => new Float64Array(tracks.length));
  const states = tracks.map((track, i): TargetState => {
    const known = track.future && positionAt(track, time);
    xs[i] = known ? known[0] : track.x;
    ys[i] = known ? known[1] : track.y;
    ages[i] = known ? 0 : Math.max(time - track.time, 0);
    if (ages[i] < reckoningLimit(track)) {
      vxs[i] = track.vx;
      vys[i] = track.vy;
    }
    return time < track.coastsAt ? track.motion : { ...track.motion, coasting: true, age: ageAt(track, time) };
  });
  return { tracks, states, xs, ys, vxs, vys, ages };
}

/** Returns how far each target may be predicted to go from its last fix along either axis, in world units. */
const reachesOf = ({ vxs, vys, ages }: Samples, ahead: number) =>
  ahead === 0
    ? new Float64Array(ages.length)
    : ages.map((age, i) => Math.max(Math.abs(vxs[i]), Math.abs(vys[i])) * (age + ahead * AHEAD_HYSTERESIS));

/** Returns 0 for a target that is inside, and nothing for one that will not be there within `ahead` seconds. */
function secondsToZone(zone: Zone, ahead: number, samples: Samples, i: number): number | 'fence' | undefined {
  const { xs, ys, vxs, vys, ages } = samples;
  const side = zone.sideOf(xs[i], ys[i]);
  if (side !== 'outside') return side === 'inside' ? 0 : side;
  if (ahead === 0) return undefined;
  const seconds = ages[i] + ahead;
  const share = zone.firstCrossing(xs[i], ys[i], vxs[i] * seconds, vys[i] * seconds);
  return share === undefined ? undefined : Math.max(share * seconds - ages[i], 0);
}
