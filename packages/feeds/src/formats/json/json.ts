import type { Format } from '../../format.ts';
import { isJsonObject, JsonSplitter, looksLikeJson, type JsonObject } from '../../input/json.ts';
import { hasPositionColumns } from '../../table/columns.ts';
import { RecordFlattener } from '../../table/records.ts';
import { keysIn, memoisedHasPosition, unwrapRecords } from './shapes.ts';

/** This format reads JSON records with the usual column names: in an array or envelope, by line, by id or by column. */
export const json: Format = {
  name: 'json',
  recognises: ({ text }, options) =>
    text.trim() === '[]' || (looksLikeJson(text) && hasPositionColumns(keysIn(text), options)),
  decodeText(context) {
    const records = new RecordFlattener(context);
    const namesPosition = memoisedHasPosition(context.options);
    function add(object: JsonObject, line: number) {
      const list = unwrapRecords(object, namesPosition);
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
