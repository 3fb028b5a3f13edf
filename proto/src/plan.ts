import { type Alert, compassDegrees, type PlannedTarget, pointAt, toLonLat, type View } from '@datablock/core';
import type { TargetUpdate, Update } from './update.ts';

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

/** The view at `time`: the one given, or where the plan's camera has taken it. */
export function followedView(plan: Plan, time: number, view: View): View {
  const camera = plan.current?.camera;
  const followed = camera && plan.targets.get(camera.key);
  if (!followed) return view;
  const [lon, lat] = toLonLat(...pointAt(followed.path, time));
  const bearing = camera.bearings.length > 0 ? compassDegrees(pointAt(camera.bearings, time)[0]) : view.bearing;
  return { ...view, lon, lat, bearing };
}
