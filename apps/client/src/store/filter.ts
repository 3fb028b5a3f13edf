/** The filter in force is the profile's, with whatever the viewer or a link has changed in it. */
import {
  BUILT_IN_FIELDS,
  DEFAULT_SETTINGS,
  type FieldTest,
  type Filter,
  isLookedUp,
  OWN_LIMITS,
  RULE_LIMITS,
  type When,
  withProfile,
} from '@datablock/core';
import type { Store } from './store.ts';
import type { OwnFilter } from './types.ts';

const NUMBER = String.raw`-?\d+(?:\.\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})?\s*\.\.\s*(${NUMBER})?$`);

/** A viewer tests a field by typing values with commas between, `10..50`, or `KL*`. Other text gives no test. */
function parseTest(text: string): FieldTest | undefined {
  if (text.length > OWN_LIMITS.text) return undefined;
  const range = RANGE.exec(text.trim());
  if (range) {
    const [min, max] = range.slice(1).map((end?: string) => (end === undefined ? undefined : Number(end)));
    return (min ?? -Infinity) <= (max ?? Infinity) ? { min, max } : undefined;
  }
  const values = text.split(',').flatMap((value) => value.trim() || []);
  if (values.length === 0) return undefined;
  if (values.every((value) => /.\*$/.test(value))) return { prefix: values.map((value) => value.slice(0, -1)) };
  // A value may have a comma of its own.
  return values.length > 1 ? [...values, text.trim()] : values;
}

/** Returns a test as a viewer would type it, or else as JSON. */
export function testText(test: FieldTest | undefined): string {
  if (test === undefined) return '';
  if (test !== null && (typeof test !== 'object' || Array.isArray(test))) return [test].flat().join(', ');
  const keys = Object.keys(test ?? { none: true });
  if (test?.prefix && keys.length === 1) return `${[test.prefix].flat().join('*, ')}*`;
  const isRange = keys.every((key) => key === 'min' || key === 'max');
  return isRange ? `${test?.min ?? ''}..${test?.max ?? ''}` : JSON.stringify(test);
}

export const profileFilterOf = ({ profile }: Store) => withProfile(DEFAULT_SETTINGS, profile.value).filter;

/** A viewer can lift any test of the profile's, and can test own and looked-up fields for as long as the server's limits allow. */
function whereWith(base: When = {}, texts: OwnFilter['where'] = {}): When | undefined {
  const where = new Map(Object.entries(base));
  for (const [field, text] of Object.entries(texts)) {
    where.delete(field);
    const isOwn = field.length > 0 && field.length <= OWN_LIMITS.name && !BUILT_IN_FIELDS.includes(field);
    const test = isOwn || isLookedUp(field) ? parseTest(text) : undefined;
    if (test === undefined || where.size === RULE_LIMITS.tests) continue;
    where.set(field, test);
    if (JSON.stringify(Object.fromEntries(where)).length > RULE_LIMITS.filterCharacters) where.delete(field);
  }
  return where.size > 0 ? Object.fromEntries(where) : undefined;
}

export function setOwnFilter(store: Store, own: OwnFilter): void {
  const base = profileFilterOf(store);
  const where = whereWith(base.where, own.where);
  store.ownFilter.next(own);
  store.choose({ filter: { ...base, ...own, where } });
}

/** Changes the filter. Whatever then agrees with the profile stops being the viewer's own, and follows the profile. */
export function setFilter(store: Store, change: OwnFilter): void {
  const base = profileFilterOf(store);
  const { where: before, ...rest } = store.ownFilter.value;
  const { where: added, ...changed } = change;
  const differs = ([key, value]: [string, unknown]) => JSON.stringify(value) !== JSON.stringify(base[key as 'hideOld']);
  const texts = Object.entries({ ...before, ...added }).filter(
    ([field, text]) => text !== testText(base.where?.[field]),
  );
  setOwnFilter(store, {
    ...Object.fromEntries(Object.entries({ ...rest, ...changed }).filter(differs)),
    ...(texts.length > 0 && { where: Object.fromEntries(texts) }),
  });
}

/** Shows every target, whatever the profile leaves out. */
export function clearFilter(store: Store): void {
  const fields = Object.keys({ ...profileFilterOf(store).where, ...store.ownFilter.value.where });
  const none = { hideOld: undefined, minAltitude: undefined, maxAltitude: undefined };
  setFilter(store, {
    ...DEFAULT_SETTINGS.filter,
    ...none,
    where: Object.fromEntries(fields.map((field) => [field, ''])),
  });
}

export const isFiltering = ({ hiddenKinds, hideGround, hideOld = false, minAltitude, maxAltitude, where }: Filter) =>
  hiddenKinds.length > 0 || hideGround || hideOld || (minAltitude ?? maxAltitude ?? where) !== undefined;
