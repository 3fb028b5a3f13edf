import type { Format } from '../../format.ts';
import { isObject, JsonSplitter, looksLikeJson, type JsonObject } from '../../input/json.ts';
import { hasPosition } from '../../table/columns.ts';
import { Records } from '../../table/records.ts';
import { keysIn, positionTest, recordsIn } from './shapes.ts';

/** This format reads JSON records with the usual column names: in an array or envelope, by line, by id or by column. */
export const json: Format = {
  name: 'json',
  recognises: ({ text }, options) =>
    text.trim() === '[]' || (looksLikeJson(text) && hasPosition(keysIn(text), options)),
  decodeText(context) {
    const records = new Records(context);
    const positioned = positionTest(context.options);
    function add(object: JsonObject, line: number) {
      const list = recordsIn(object, positioned);
      if (!list) return records.push(object, line);
      for (const item of list) {
        if (isObject(item)) add(item, line);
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
