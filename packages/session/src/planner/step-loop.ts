import { type Clock, COMMIT_DELAY_S, type Settings, type Step, STEP_S, type Traffic } from '@datablock/core';
import { tracksInView } from './tracks-in-view.ts';

export type StepTimes = Pick<Step, 'now' | 'commit' | 'interval'>;

/**
 * Decides when a viewer's planner steps, and what each step is given. It has no clock: a session drives it by timers,
 * and `datablock label` and the tests drive it through `stepsUntil`.
 */
export class StepLoop<Result> {
  readonly #planner: { configure(settings: Settings): void; step(step: Step): Result };
  readonly #surroundings: boolean;
  #settings: Settings | undefined;
  /** The viewer time of the last step, and the seconds from then to the next regular one. */
  lastAt = -Infinity;
  interval = STEP_S;

  /** With `surroundings`, conflicts are also sought with the traffic beyond the plan. `datablock label` does without. */
  constructor(
    planner: { configure(settings: Settings): void; step(step: Step): Result },
    { surroundings = false } = {},
  ) {
    this.#planner = planner;
    this.#surroundings = surroundings;
  }

  configure(settings: Settings): void {
    this.#settings = settings;
    this.#planner.configure(settings);
  }

  /** Starts a step. A reply to the viewer commits at once, and a regular step after `COMMIT_DELAY_S`. */
  begin(now: number, kind: 'reply' | 'regular', interval = STEP_S): StepTimes {
    const late = now - (this.lastAt + this.interval);
    // Regular steps keep their beat, so that the lateness of timers does not add up.
    this.lastAt = kind === 'regular' && late >= 0 && late < this.interval / 2 ? this.lastAt + this.interval : now;
    this.interval = interval;
    const delay = kind === 'regular' ? COMMIT_DELAY_S : 0;
    return { now, commit: now + delay, interval: interval + COMMIT_DELAY_S - delay };
  }

  /** Starts each regular step that is due by `time`. */
  *stepsUntil(time: number): Generator<StepTimes> {
    while (this.lastAt + this.interval <= time) yield this.begin(this.lastAt + this.interval, 'regular');
  }

  /** Finishes a step, once the caller has brought the traffic up to its time. There is no result before any settings. */
  plan(times: StepTimes, traffic: Traffic, clock: Clock): Result | undefined {
    const selection = this.#settings && tracksInView(traffic, this.#settings, clock, times.now, this.#surroundings);
    return selection && this.#planner.step({ ...times, clock, selection });
  }
}
