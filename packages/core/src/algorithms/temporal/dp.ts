/**
 * The exact dynamic program for AM1 and AM2. It sweeps over the times at which anything starts or ends, and keeps
 * the best decisions so far for each set of at most k labels that can be active just after that time.
 */
import { tooLarge } from '../solver/input.ts';
import {
  type ActivityIntervals,
  ascending,
  type PresenceInterval,
  type Subproblem,
  weightedDuration,
} from './presence.ts';

/** These limits stop a hopeless instance within seconds and a few hundred megabytes. Work counts intervals visited. */
const MAX_STATES = 300_000;
const MAX_WORK = 60_000_000;
const WORK_PER_STATE = 20;

/** A decision activates a presence interval until `to`. A later decision on the same interval overrides it. */
interface Decision {
  presence: PresenceInterval;
  to: number;
  earlier: Decision | undefined;
}

interface DpState {
  active: PresenceInterval[];
  /** The value counts each active presence to its end, so that a state changes only when its active set does. */
  value: number;
  latest: Decision | undefined;
}

export function solveByDp({ presences, k }: Subproblem, model: 'AM1' | 'AM2'): ActivityIntervals {
  const times = ascending(
    presences.flatMap((presence) => [presence, ...presence.conflicts]).flatMap(({ from, to }) => [from, to]),
  );
  const events = new Map(
    times.map((time) => [
      time,
      { starting: [] as PresenceInterval[], newConflicts: new Map<PresenceInterval, Set<PresenceInterval>>() },
    ]),
  );
  for (const presence of presences) {
    events.get(presence.from)?.starting.push(presence);
    for (const { other, from } of presence.conflicts) {
      const newConflicts = events.get(from)?.newConflicts;
      newConflicts?.set(presence, (newConflicts.get(presence) ?? new Set<PresenceInterval>()).add(other));
    }
  }
  const sweep = new Sweep(k, model === 'AM2');
  for (const [time, { starting, newConflicts }] of events) sweep.advance(time, starting, newConflicts);
  return sweep.best();
}

class Sweep {
  readonly #states = new Map<string, DpState>([['', { active: [], value: 0, latest: undefined }]]);
  readonly #k: number;
  readonly #mayEndEarly: boolean;
  #work = 0;

  constructor(k: number, mayEndEarly: boolean) {
    this.#k = k;
    this.#mayEndEarly = mayEndEarly;
  }

  /** Advances every state past an event. Only conflicts that start now matter, as no state holds a pair in conflict. */
  advance(
    time: number,
    starting: PresenceInterval[],
    newConflicts: Map<PresenceInterval, Set<PresenceInterval>>,
  ): void {
    const changing: DpState[] = [];
    for (const [key, state] of this.#states) {
      const { active } = state;
      this.#spend(1 + active.length);
      const mayGrow = starting.length > 0 && active.length < this.#k;
      if (!mayGrow && !active.some((presence) => presence.to === time || newConflicts.has(presence))) continue;
      changing.push(state);
      this.#states.delete(key);
    }
    for (const state of changing) this.#branch(state, time, starting, newConflicts);
  }

  /** Reads the optimum off the empty state, which is the only one left once every presence has ended. */
  best(): ActivityIntervals {
    const activity: ActivityIntervals = new Map();
    for (let decision = this.#states.get('')?.latest; decision; decision = decision.earlier)
      if (!activity.has(decision.presence)) activity.set(decision.presence, [decision.presence.from, decision.to]);
    return activity;
  }

  #branch(
    state: DpState,
    time: number,
    starting: PresenceInterval[],
    newConflicts: Map<PresenceInterval, Set<PresenceInterval>>,
  ): void {
    const conflictsWith = (presence: PresenceInterval, active: PresenceInterval[]) =>
      active.some((other) => newConflicts.get(presence)?.has(other));
    const continuing = state.active.filter((presence) => presence.to > time);
    const mayEnd = this.#mayEndEarly ? continuing.filter((presence) => newConflicts.has(presence)) : [];
    const kept = continuing.filter((presence) => !mayEnd.includes(presence));
    if (kept.some((presence) => conflictsWith(presence, kept))) return;
    const optional = [...mayEnd, ...starting];

    const choose = (active: PresenceInterval[], first: number) => {
      const ended = mayEnd.filter((presence) => !active.includes(presence));
      if (ended.every((presence) => conflictsWith(presence, active))) this.#relax(state, time, active, ended);
      this.#spend(WORK_PER_STATE + 2 * active.length);
      if (active.length >= this.#k) return;
      this.#spend((optional.length - first) * active.length);
      for (let i = first; i < optional.length; i++)
        if (!conflictsWith(optional[i], active)) choose([...active, optional[i]], i + 1);
    };
    choose(kept, 0);
  }

  #relax({ value, latest }: DpState, time: number, active: PresenceInterval[], ended: PresenceInterval[]): void {
    // Each subset of an active set is or was a state too, so one large set proves that the work limit will be passed.
    if (2 ** active.length > MAX_WORK) this.#spend(Infinity);
    for (const presence of ended) {
      value -= weightedDuration(presence, [time, presence.to]);
      latest = { presence, to: time, earlier: latest };
    }
    for (const presence of active) {
      if (presence.from !== time) continue;
      value += weightedDuration(presence, [time, presence.to]);
      latest = { presence, to: presence.to, earlier: latest };
    }
    const key = String(active.map(({ id }) => id).sort((a, b) => a - b));
    if (value > (this.#states.get(key)?.value ?? -Infinity)) this.#states.set(key, { active, value, latest });
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_WORK || this.#states.size > MAX_STATES)
      throw tooLarge('dp', "too many sets of labels can be active together; lower k, or use 'ilp' or 'greedy'");
  }
}
