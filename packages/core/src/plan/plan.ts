import type { Path } from '../geometry/path.ts';
import type { Track } from '../tracks/track.ts';
import type { Alert, Placement, TargetState, TargetUpdate, Update } from './update.ts';

export interface PlannedTarget {
  /** Replaced, never changed, so that what is derived from them can be kept while the references last. */
  identity: Track['identity'];
  state: TargetState;
  path: Path;
  label: Placement;
  /** When the label's fade or glide began. */
  labelSince: number;
  weight: number;
}

/** A viewer's copy of the plan. It takes updates as they arrive, and applies each at its commit time. */
export class Plan {
  readonly targets = new Map<number, PlannedTarget>();
  alerts: Alert[] = [];
  /** The update last applied. */
  current: Update | undefined;
  #waiting: Update[] = [];

  receive(update: Update): void {
    this.#waiting.push(update);
  }

  /** The updates that have arrived and are not yet due. */
  get waiting(): readonly Update[] {
    return this.#waiting;
  }

  /** Applies what is due, and returns the viewer time to draw: `now`, unless the plan has run out. */
  advance(now: number): number {
    const due = this.#waiting.findLastIndex(({ commit }) => commit <= now);
    for (const update of this.#waiting.splice(0, due + 1)) this.#apply(update);
    return this.current ? Math.min(Math.max(now, this.current.commit), this.current.validUntil) : now;
  }

  #apply(update: Update): void {
    if (update.reset) {
      this.targets.clear();
      this.alerts = [];
    }
    for (const key of update.gone) this.targets.delete(key);
    for (const change of update.targets) this.#change(change, update.commit);
    if (update.alerts) this.alerts = update.alerts.list;
    this.current = update;
  }

  #change({ key, identity, state, path, label, weight }: TargetUpdate, commit: number): void {
    const target = this.targets.get(key);
    if (!target) {
      if (!identity || !state || path.length === 0) throw new Error(`An update changes unknown target ${key}`);
      this.targets.set(key, { identity, state, path, label: label ?? {}, labelSince: commit, weight: weight ?? 1 });
      return;
    }
    if (identity) target.identity = identity;
    if (state) target.state = state;
    if (path.length > 0) target.path = path;
    if (weight !== undefined) target.weight = weight;
    if (label) [target.label, target.labelSince] = [label, commit];
  }
}
