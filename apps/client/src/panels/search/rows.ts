import type { DrawnTarget, PlannedTarget } from '@datablock/core';
import { nameOf } from '../../ui/format.ts';

export interface SortOrder {
  column: 'name' | 'type' | 'altitude' | 'speed';
  descending: boolean;
}

type Key = string | number | undefined;

const KEYS: Record<SortOrder['column'], (target: PlannedTarget) => Key> = {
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
    return (typeof a === 'string' ? collator.compare(a, b as string) : a - (b as number)) * (descending ? -1 : 1);
  };
  return [...kept, ...fresh]
    .map((target) => ({ target, key: KEYS[column](target) }))
    .sort((a, b) => compare(a.key, b.key))
    .map(({ target }) => target);
}
