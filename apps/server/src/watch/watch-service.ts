import {
  type Alert,
  AlertDetector,
  DEFAULT_SETTINGS,
  type LiveTraffic,
  rulesOfProfile,
  type Steps,
  toLonLat,
  type Track,
  Watcher,
  type WatchMatch,
  withProfile,
} from '@datablock/core';
import {
  defer,
  exhaustMap,
  filter,
  interval,
  map,
  merge,
  mergeAll,
  type Observable,
  share,
  Subject,
  Subscription,
} from 'rxjs';
import { monotonicNow, now } from '../clock.ts';
import type { EventTarget, ServerEvent } from '../events.ts';
import type { WatchedProfile } from '../profile/watched-profile.ts';
import { runSteps, TimeBudget } from '../steps.ts';

const TICK_MS = 1000;
/** A tick gives at most this many events of rules, and as many of alerts, so that a burst does not drop its readers. */
const EVENTS_A_TICK = 300;
/** The rules get this share of the thread, and so do the alerts. Those that need more skip ticks. */
const BUDGET = { share: 0.15, burst: 0.1 };

interface WatchedTraffic {
  readonly live: { readonly traffic: LiveTraffic };
  /** A server that is still catching up with the bus would tell of the past. */
  isReady(): boolean;
}

/** This service runs the profile's watch rules and alerts on all live traffic, whether or not any page is open. */
export class WatchService {
  readonly events$: Observable<ServerEvent>;
  readonly #watcher = new Watcher();
  readonly #subscriptions = new Subscription();

  constructor(source: WatchedTraffic, profile?: WatchedProfile, ticks: Observable<unknown> = interval(TICK_MS)) {
    const traffic$ = ticks.pipe(
      filter(() => source.isReady()),
      map(() => source.live.traffic),
    );
    const ruleEvents = new Subject<ServerEvent>();
    this.#subscriptions.add(
      profile?.subscribe((loaded) => (this.#watcher.rules = rulesOfProfile(loaded.profile, loaded.layers))),
    );
    this.#subscriptions.add(eventsOf(traffic$, (traffic) => this.#ruleEvents(traffic)).subscribe(ruleEvents));
    // Probing all traffic for conflicts is costly, so it is done only while the events have a reader.
    const alertEvents = defer(() => eventsOf(traffic$, newAlerts(profile))).pipe(share());
    this.events$ = merge(ruleEvents, alertEvents);
  }

  get matches(): WatchMatch[] {
    return this.#watcher.matches;
  }

  close(): void {
    this.#subscriptions.unsubscribe();
  }

  *#ruleEvents(traffic: LiveTraffic): Steps<ServerEvent[]> {
    const time = now();
    const changes = yield* this.#watcher.updateInSteps(traffic, time, monotonicNow(), EVENTS_A_TICK);
    return changes.map(({ type, rule, track, eta, cause }) => ({
      type,
      ...about(track, time),
      rule,
      eta: eta && Math.round(eta),
      cause,
    }));
  }
}

type EventFinder = (traffic: LiveTraffic) => Steps<ServerEvent[]>;

function eventsOf(traffic$: Observable<LiveTraffic>, find: EventFinder): Observable<ServerEvent> {
  const budget = new TimeBudget(BUDGET);
  return traffic$.pipe(
    exhaustMap((traffic) => runSteps(find(traffic), budget)),
    mergeAll(),
  );
}

function about({ identity: { id, name }, x, y }: Track, time: number): EventTarget & { time: string; id: string } {
  const [lon, lat] = toLonLat(x, y).map((degrees) => Number(degrees.toFixed(6)));
  return { time: new Date(time * 1000).toISOString(), id, name, lon, lat };
}

const keyOf = ({ type, emergency, ids }: Alert) => JSON.stringify([type, emergency, ids]);

/** Returns a function that gives an event for each alert that has begun since it was last called. */
function newAlerts(profile: WatchedProfile | undefined): EventFinder {
  const detector = new AlertDetector();
  let told = new Set<string>();
  return function* (traffic) {
    const time = now();
    const { alertLimits } = withProfile(DEFAULT_SETTINGS, profile?.value.profile);
    const [events, before] = [[] as ServerEvent[], told];
    told = new Set();
    for (const alert of yield* detector.updateInSteps(traffic.tracks(), time, alertLimits)) {
      yield;
      const key = keyOf(alert);
      if (!before.has(key)) {
        const { type, ids, emergency, range } = alert;
        const track = traffic.track(ids[0]);
        if (!track || events.length >= EVENTS_A_TICK) continue;
        const eta = alert.time && Math.max(Math.round(alert.time - time), 0);
        events.push({ type: 'alert', ...about(track, time), alert: type, emergency, other: ids.at(1), eta, range });
      }
      told.add(key);
    }
    return events;
  };
}
