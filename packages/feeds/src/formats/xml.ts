import type { Format } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import type { JsonObject } from '../input/json.ts';
import { parseXml } from '../input/xml.ts';
import { hasPositionColumns, positionTester } from '../table/columns.ts';
import { GROUPING_KEY, parseColumnName } from '../table/names.ts';
import { RecordFlattener } from '../table/table.ts';

const NAMES = /(?<=<|<\w+:|\s)[\w.-]{1,100}(?=>|=["'])/g;

/** An open element's attributes and closed children are kept by name. It is `placed` if they include a position. */
interface OpenElement {
  record: JsonObject;
  size: number;
  placed?: boolean;
}

/** This format reads any other XML as a table, in which each element that has a position is a row. */
export const xml: Format = {
  name: 'xml',
  recognises: ({ text }, options) =>
    /^\s*</.test(text) && hasPositionColumns([...new Set(text.match(NAMES))].slice(0, INPUT_LIMITS.columns), options),
  decodeText(context) {
    const records = new RecordFlattener(context, [], { isAllText: true });
    const namesPosition = positionTester(context.options);
    const open: OpenElement[] = [];
    const decoder = parseXml(context, {
      open: ({ attributes }) => open.push({ record: { ...attributes }, size: Object.keys(attributes).length }),
      close({ name, line }, text) {
        const [{ record, size, placed }] = open.splice(-1);
        const parent = open.at(-1);
        const isPlaced = placed || (size > 0 && namesPosition(Object.keys(record)));
        // An element such as `<position>` is part of its vehicle's row, unless it has a time of its own.
        if (isPlaced && !(parent && GROUPING_KEY.test(name) && !hasTime(record))) {
          // A vehicle's id applies to all of its points.
          records.push({ ...parent?.record, ...record }, line);
        } else if (parent && parent.size++ < INPUT_LIMITS.columns) {
          parent.record[name] = isPlaced || !text ? record : text;
          parent.placed ||= isPlaced;
        }
      },
      end: () => records.table.flush(),
    });
    return {
      ...decoder,
      push(text) {
        decoder.push(text);
        if (context.now) records.table.flush();
      },
    };
  },
};

const hasTime = (record: JsonObject) => Object.keys(record).some((key) => parseColumnName(key).field === 'time');
