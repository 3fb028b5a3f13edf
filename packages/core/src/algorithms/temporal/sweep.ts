/**
 * The exact dynamic program for AM1 and AM2. It sweeps over the times at which anything starts or ends, and keeps
 * the best history for each set of at most k stays that can be active just after.
 */
import { tooLarge } from '../solver/input.ts';
import { type Activity, ascending, type Part, type Stay, worthOf } from './stays.ts';

/** Limits that keep a hopeless instance to a few seconds and a few hundred megabytes. Work is in glances at a stay. */
const MAX_STATES = 300_000;
const MAX_WORK = 60_000_000;
const WORK_FOR_A_STATE = 20;

/** A stay is shown until `to`. A later decision on the same stay cuts it short. */
interface Decision {
  stay: Stay;
  to: number;
  earlier: Decision | undefined;
}

interface State {
  active: Stay[];
  /** Counts each active stay to its end, so that a state changes only when its set does. */
  value: number;
  latest: Decision | undefined;
}

export function solveBySweep({ stays, k }: Part, model: 'AM1' | 'AM2'): Activity {
  const times = ascending(stays.flatMap((stay) => [stay, ...stay.conflicts]).flatMap(({ from, to }) => [from, to]));
  const events = new Map(times.map((time) => [time, { starting: [] as Stay[], clashing: new Map<Stay, Set<Stay>>() }]));
  for (const stay of stays) {
    events.get(stay.from)?.starting.push(stay);
    for (const { other, from } of stay.conflicts) {
      const clashing = events.get(from)?.clashing;
      clashing?.set(stay, (clashing.get(stay) ?? new Set<Stay>()).add(other));
    }
  }
  const sweep = new Sweep(k, model === 'AM2');
  for (const [time, { starting, clashing }] of events) sweep.pass(time, starting, clashing);
  return sweep.best();
}

class Sweep {
  readonly #states = new Map<string, State>([['', { active: [], value: 0, latest: undefined }]]);
  readonly #k: number;
  readonly #mayEndEarly: boolean;
  #work = 0;

  constructor(k: number, mayEndEarly: boolean) {
    this.#k = k;
    this.#mayEndEarly = mayEndEarly;
  }

  /** `clashing` has the conflicts that start now. No older one can matter: a state holds no pair that is in conflict. */
  pass(time: number, starting: Stay[], clashing: Map<Stay, Set<Stay>>): void {
    const changing: State[] = [];
    for (const [key, state] of this.#states) {
      const { active } = state;
      this.#spend(1 + active.length);
      const mayGrow = starting.length > 0 && active.length < this.#k;
      if (!mayGrow && !active.some((stay) => stay.to === time || clashing.has(stay))) continue;
      changing.push(state);
      this.#states.delete(key);
    }
    for (const state of changing) this.#branch(state, time, starting, clashing);
  }

  /** Once every stay has ended, one state is left. */
  best(): Activity {
    const activity: Activity = new Map();
    for (let decision = this.#states.get('')?.latest; decision; decision = decision.earlier)
      if (!activity.has(decision.stay)) activity.set(decision.stay, [decision.stay.from, decision.to]);
    return activity;
  }

  #branch(state: State, time: number, starting: Stay[], clashing: Map<Stay, Set<Stay>>): void {
    const clashes = (stay: Stay, active: Stay[]) => active.some((other) => clashing.get(stay)?.has(other));
    const going = state.active.filter((stay) => stay.to > time);
    const mayEnd = this.#mayEndEarly ? going.filter((stay) => clashing.has(stay)) : [];
    const kept = going.filter((stay) => !mayEnd.includes(stay));
    if (kept.some((stay) => clashes(stay, kept))) return;
    const optional = [...mayEnd, ...starting];

    const choose = (active: Stay[], first: number) => {
      const ended = mayEnd.filter((stay) => !active.includes(stay));
      if (ended.every((stay) => clashes(stay, active))) this.#offer(state, time, active, ended);
      this.#spend(WORK_FOR_A_STATE + 2 * active.length);
      if (active.length >= this.#k) return;
      this.#spend((optional.length - first) * active.length);
      for (let i = first; i < optional.length; i++)
        if (!clashes(optional[i], active)) choose([...active, optional[i]], i + 1);
    };
    choose(kept, 0);
  }

  #offer({ value, latest }: State, time: number, active: Stay[], ended: Stay[]): void {
    // Every subset of a set is a state too, or was one, so a large set means that there are too many.
    if (2 ** active.length > MAX_WORK) this.#spend(Infinity);
    for (const stay of ended) {
      value -= worthOf(stay, [time, stay.to]);
      latest = { stay, to: time, earlier: latest };
    }
    for (const stay of active) {
      if (stay.from !== time) continue;
      value += worthOf(stay, [time, stay.to]);
      latest = { stay, to: stay.to, earlier: latest };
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
