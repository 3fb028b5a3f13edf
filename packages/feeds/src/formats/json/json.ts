import type { Format, ReadOptions } from '../../format.ts';
import { isObject, JsonSplitter, looksLikeJson, type JsonObject } from '../../input/json.ts';
import { LIMITS } from '../../limits.ts';
import { hasPosition } from '../../table/columns.ts';
import { Records } from '../../table/records.ts';

/** Objects with any usual names: an array, one a line, or lists within an envelope. */
export const json: Format = {
  name: 'json',
  recognises: ({ text }, options) => looksLikeJson(text) && hasPosition(keysIn(text), options),
  decodeText(context) {
    const records = new Records(context);
    function add(object: JsonObject, line: number) {
      const list = listIn(object, context.options);
      if (!list) return records.push(object, line);
      // What stands beside a list, such as a vehicle's id or a snapshot's time, holds for all of its items.
      const shared = Object.fromEntries(Object.entries(object).filter(([, value]) => typeof value !== 'object'));
      for (const item of list) {
        if (isObject(item)) add({ ...shared, ...item }, line);
        else context.skip('not a JSON object', line);
      }
    }
    const splitter = new JsonSplitter(context, add);
    return {
      push(text) {
        splitter.push(text);
        if (context.now) records.table.flush();
      },
      end() {
        splitter.end();
        records.table.flush();
      },
    };
  },
};

const keysIn = (text: string) => [...new Set(text.match(/(?<=")[^"\n]{1,100}(?="\s*:)/g))].slice(0, LIMITS.columns);

/** The list of records within an object that is not one itself. */
function listIn(object: JsonObject, options: ReadOptions): unknown[] | undefined {
  const lists = listsIn(object);
  if (lists.length === 0 || hasPosition(Object.keys(object), options)) return undefined;
  const positioned = lists.filter(([first]) => hasPosition(keysIn(JSON.stringify(first)), options));
  return positioned.length > 0 ? positioned.flat() : undefined;
}

function listsIn(object: JsonObject, lists: unknown[][] = []) {
  for (const key in object) {
    const value = object[key];
    if (Array.isArray(value) && isObject(value[0])) lists.push(value);
    else if (isObject(value)) listsIn(value, lists);
  }
  return lists;
}
