import type { ReadOptions } from '../../format.ts';
import { isObject, type JsonObject } from '../../input/json.ts';
import { LIMITS } from '../../limits.ts';
import { hasPosition } from '../../table/columns.ts';

export const keysIn = (text: string) =>
  [...new Set(text.match(/(?<=")[^"\n]{1,100}(?="\s*:)/g))].slice(0, LIMITS.columns);

const MAX_SHARED = 100;

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A scalar beside a list, such as a vehicle's id or a snapshot's time, applies to all of the list's items. */
const scalarsOf = (object: JsonObject) =>
  Object.fromEntries(
    Object.entries(object)
      .filter(([, value]) => !isNested(value))
      .slice(0, MAX_SHARED),
  );

/** The same few sets of keys recur in every record, so the test for position columns is memoised. */
export function positionTest(options: ReadOptions) {
  const answers = new Map<string, boolean>();
  return (names: string[]) => {
    if (answers.size > LIMITS.columns) answers.clear();
    const key = names.join('\n');
    const answer = answers.get(key) ?? hasPosition(names, options);
    answers.set(key, answer);
    return answer;
  };
}

/** An envelope is unwrapped into its records. The result is undefined if the object is itself a record. */
export function recordsIn(object: JsonObject, positioned: (names: string[]) => boolean): unknown[] | undefined {
  const values = Object.values(object);
  if (!values.some(isNested)) return undefined;
  const names = Object.keys(object);
  const nested = names.filter((name) => isNested(object[name]));
  if (positioned(names.filter((name) => !isNested(object[name])))) return undefined;
  if (nested.some((name) => /^lat(itude)?$/i.test(name)) && positioned(nested)) return transposed(object, nested);
  const lists = listsIn(object).filter(([first]) => positioned(keysIn(JSON.stringify(first))));
  if (lists.length > 0) {
    const shared = scalarsOf(object);
    return lists.flat().map((item) => (isObject(item) ? { ...shared, ...item } : item));
  }
  const byId = values.length > 1 && values.every((value) => isObject(value) && positioned(Object.keys(value)));
  return byId ? names.map((id) => ({ id, ...(object[id] as JsonObject) })) : undefined;
}

/** By default pandas writes JSON with a list or an object for each column, which is transposed here into rows. */
function transposed(object: JsonObject, columns: string[]): JsonObject[] {
  const shared = scalarsOf(object);
  const rows = new Map<string, JsonObject>();
  for (const name of columns) {
    for (const [index, cell] of Object.entries(object[name] as JsonObject)) {
      const row = rows.get(index) ?? { ...shared };
      rows.set(index, row);
      row[name] = cell;
    }
  }
  return [...rows.values()];
}

function listsIn(object: JsonObject, lists: unknown[][] = []) {
  for (const key in object) {
    const value = object[key];
    if (Array.isArray(value) && isObject(value[0])) lists.push(value);
    else if (isObject(value)) listsIn(value, lists);
  }
  return lists;
}
