import type { Format } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { isJsonObject, type JsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { hasPositionColumns, positionTester } from '../table/columns.ts';
import { RecordFlattener } from '../table/table.ts';

/** This format reads JSON records with the usual column names: in an array or envelope, by line, by id or by column. */
export const json: Format = {
  name: 'json',
  recognises: ({ text }, options) =>
    text.trim() === '[]' || (looksLikeJson(text) && hasPositionColumns(keysIn(text), options)),
  decodeText(context) {
    const records = new RecordFlattener(context);
    const namesPosition = positionTester(context.options);
    let isFirst = true;
    function add(object: JsonObject, line: number) {
      const list =
        unwrapRecords(object, namesPosition) ?? (isFirst ? unnamedRecords(object, namesPosition) : undefined);
      isFirst = false;
      if (!list) return records.push(object, line);
      for (const item of list) {
        if (isJsonObject(item)) add(item, line);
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

const keysIn = (text: string) =>
  [...new Set(text.match(/(?<=")[^"\n]{1,100}(?="\s*:)/g))].slice(0, INPUT_LIMITS.columns);

const MAX_SHARED_SCALARS = 100;

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A scalar beside a list, such as a vehicle's id or a snapshot's time, applies to all of the list's items. */
const scalarsOf = (object: JsonObject) =>
  Object.fromEntries(
    Object.entries(object)
      .filter(([, value]) => !isNested(value))
      .slice(0, MAX_SHARED_SCALARS),
  );

/** An envelope is unwrapped into its records. The result is undefined if the object is itself a record. */
function unwrapRecords(object: JsonObject, namesPosition: (names: string[]) => boolean): unknown[] | undefined {
  const values = Object.values(object);
  if (!values.some(isNested)) return undefined;
  const names = Object.keys(object);
  const nested = names.filter((name) => isNested(object[name]));
  if (namesPosition(names.filter((name) => !isNested(object[name])))) return undefined;
  if (nested.some((name) => /^lat(itude)?$/i.test(name)) && namesPosition(nested)) return transpose(object, nested);
  const lists = listsIn(object).filter(([first]) => namesPosition(keysIn(JSON.stringify(first))));
  if (lists.length > 0) {
    const shared = scalarsOf(object);
    return lists.flat().map((item) => (isJsonObject(item) ? { ...shared, ...item } : item));
  }
  const byId = values.length > 1 && values.every((value) => isJsonObject(value) && namesPosition(Object.keys(value)));
  return byId ? names.map((id) => ({ id, ...(object[id] as JsonObject) })) : undefined;
}

/** Where no key names a position, the longest list is the table, so that a refusal can offer its columns. */
function unnamedRecords(object: JsonObject, namesPosition: (names: string[]) => boolean): unknown[] | undefined {
  const longest = listsIn(object)
    .sort((a, b) => b.length - a.length)
    .at(0);
  return longest && !namesPosition(keysIn(JSON.stringify(object))) ? longest : undefined;
}

/** By default pandas writes JSON with a list or an object for each column, which is transposed here into rows. */
function transpose(object: JsonObject, columns: string[]): JsonObject[] {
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
    if (Array.isArray(value) && isJsonObject(value[0])) lists.push(value);
    else if (isJsonObject(value)) listsIn(value, lists);
  }
  return lists;
}
