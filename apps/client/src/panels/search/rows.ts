import type { DrawnTarget, OwnValue, PlannedTarget } from '@datablock/core';
import { fieldValue, nameOf } from '../../ui/format.ts';

export interface SortOrder {
  /** Any other column is an own or a looked-up field, which cannot have one of these names. */
  column: 'name' | 'type' | 'altitude' | 'speed' | (string & {});
  descending: boolean;
}

type Key = OwnValue | undefined;

const KEYS: Partial<Record<SortOrder['column'], (target: PlannedTarget) => Key>> = {
  name: ({ identity }) => nameOf(identity),
  type: ({ identity }) => identity.type ?? identity.kind,
  altitude: ({ state }) => (state.onGround ? -Number.MAX_VALUE : state.altitude),
  speed: ({ state }) => state.speed,
};

const collator = new Intl.Collator('en', { numeric: true });

/**
 * Sorts the map's targets, with unknown values last. It starts from the previous rows, so that equal rows keep their
 * places and a nearly sorted list costs one pass.
 */
export function sortedRows(
  drawn: DrawnTarget[],
  { column, descending }: SortOrder,
  before: PlannedTarget[],
): PlannedTarget[] {
  const fresh = new Set(drawn.map(({ target }) => target));
  const kept = before.filter((target) => fresh.delete(target));
  const compare = (a: Key, b: Key) => {
    if (a === b) return 0;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    const order = typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
    return order * (descending ? -1 : 1);
  };
  const keyOf = KEYS[column] ?? (({ identity }: PlannedTarget) => fieldValue(identity, column));
  return [...kept, ...fresh]
    .map((target) => ({ target, key: keyOf(target) }))
    .sort((a, b) => compare(a.key, b.key))
    .map(({ target }) => target);
}
