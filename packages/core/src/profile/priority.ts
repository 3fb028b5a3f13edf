import { EVICTION_RATIO, URGENT_WEIGHT } from '../labeler/label.ts';
import type { Track } from '../tracking/track.ts';
import { FOOT, KNOT } from '../units.ts';
import type { LabelRule } from './data-block.ts';

/** A weight is the worth of showing a target's label. From `airborne` up, each class evicts all those below it. */
export const WEIGHTS = {
  parked: 0.5,
  moving: 1,
  airborne: EVICTION_RATIO,
  alerting: URGENT_WEIGHT,
  emergency: URGENT_WEIGHT * EVICTION_RATIO,
  selected: URGENT_WEIGHT * EVICTION_RATIO ** 2,
  pinned: URGENT_WEIGHT * EVICTION_RATIO ** 3,
};

/** Many feeds have no ground flag, so an aircraft also counts as on the ground if it is this slow and this low. */
const [TAXI_SPEED, HIGH_AIRFIELD] = [40 * KNOT, 8500 * FOOT];

/** Returns the weight of a target that needs no special attention. */
export function usualWeight({ identity, motion, vx, vy, oldAt, expiresAt }: Track): number {
  const { onGround, speed, altitude = 0 } = motion;
  const isFlying = !onGround && (speed === undefined || speed > TAXI_SPEED || altitude > HIGH_AIRFIELD);
  // A snapshot holds a stale aircraft at its last fix, and its label must not displace that of a fresh one.
  const isHeld = vx === 0 && vy === 0 && expiresAt > oldAt;
  if (identity.kind === 'aircraft' && isFlying) return isHeld ? WEIGHTS.parked : WEIGHTS.airborne;
  return speed === 0 ? WEIGHTS.parked : WEIGHTS.moving;
}

/** A profile may use this many priorities, which keeps the lightest weight well within a float's range. */
export const MAX_PRIORITIES = 16;
/** The lightest target of one priority evicts the heaviest of the next lower. */
const PRIORITY_RATIO = (EVICTION_RATIO * WEIGHTS.airborne) / WEIGHTS.parked;

export const prioritiesOf = (rules: LabelRule[] = []) => [
  ...new Set([0, ...rules.map(({ priority = 0 }) => priority)]),
];

/** Returns the factor on the usual weight for each priority. The highest has 1, so that alerts still outweigh it. */
export const priorityFactors = (rules?: LabelRule[]) =>
  new Map(
    prioritiesOf(rules)
      .sort((a, b) => b - a)
      .map((priority, rank) => [priority, PRIORITY_RATIO ** -rank]),
  );

/** Returns the weights of the targets that need attention, by id. A target with several reasons gets the heaviest. */
export function urgentWeights(
  alerts: { type: string; ids: string[] }[],
  { pins, selected, follow }: { pins: { id: string }[]; selected?: string; follow?: string },
): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { type, ids } of alerts)
    if (type === 'separation' || type === 'approach') for (const id of ids) weights.set(id, WEIGHTS.alerting);
  for (const { type, ids } of alerts) if (type === 'emergency') weights.set(ids[0], WEIGHTS.emergency);
  for (const id of [selected, follow]) if (id !== undefined) weights.set(id, WEIGHTS.selected);
  for (const { id } of pins) weights.set(id, WEIGHTS.pinned);
  return weights;
}
