import type { DecodeContext, Format } from '../../format.ts';
import { isJsonObject, JsonSplitter, looksLikeJson, jsonNumber, type JsonObject } from '../../input/json.ts';
import { fromEpoch } from '../../table/time.ts';
import { readAircraft } from './aircraft.ts';

const LIST = /"(aircraft|ac)"\s*:\s*(null|\[\s*(\]|\{[^{}]*"hex"))/;
const ADDRESS = /"hex"\s*:\s*"~?[0-9a-f]{6}"/i;
const READSB_KEY = /"(now|seen|seen_pos|validposition)"\s*:/;

/** This format reads `aircraft.json` of readsb and dump1090, the aggregators' v2 API, or an aircraft on each line. */
export const readsb: Format = {
  name: 'readsb',
  recognises: ({ text }) => looksLikeJson(text) && (LIST.test(text) || (ADDRESS.test(text) && READSB_KEY.test(text))),
  decodeText: (context) => new JsonSplitter(context, (object, line) => readObject(object, line, context)),
};

function readObject(object: JsonObject, line: number, context: DecodeContext) {
  const stated = fromEpoch(jsonNumber(object.now ?? object.ctime));
  if (Number.isFinite(stated)) context.setSenderClock(stated);
  const now = Number.isFinite(stated) ? stated : (context.now?.() ?? 0);

  const list = 'aircraft' in object || 'ac' in object ? (object.aircraft ?? object.ac ?? []) : [object];
  if (!Array.isArray(list)) return context.skip('the aircraft are not a list', line);
  if (now === 0 && list.length > 0) context.markUndated();
  for (const aircraft of list) {
    if (isJsonObject(aircraft)) context.report(readAircraft(aircraft, now), line);
    else context.skip('an aircraft is not an object', line);
  }
}
