import type { Alert } from '../alerts/alerts.ts';
import { EVICTING_WEIGHT } from '../labeler/label.ts';

/** A weight is the worth of showing a target's label for a second. From `alerting` up, a label evicts lighter ones. */
export const WEIGHTS = { parked: 0.5, moving: 1, alerting: EVICTING_WEIGHT, emergency: 16, selected: 32, pinned: 64 };

/** Returns the weights of the targets that need attention, by id. A target with several reasons gets the heaviest. */
export function urgentWeights(
  alerts: Alert[],
  { pins, selected, follow }: { pins: { id: string }[]; selected?: string; follow?: string },
): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { type, ids } of alerts) if (type !== 'emergency') for (const id of ids) weights.set(id, WEIGHTS.alerting);
  for (const { type, ids } of alerts) if (type === 'emergency') weights.set(ids[0], WEIGHTS.emergency);
  for (const id of [selected, follow]) if (id !== undefined) weights.set(id, WEIGHTS.selected);
  for (const { id } of pins) weights.set(id, WEIGHTS.pinned);
  return weights;
}
