import type { DecodeContext, Format } from '../../format.ts';
import { isJsonObject, JsonSplitter, looksLikeJson, jsonNumber, type JsonObject } from '../../input/json.ts';
import { fromEpoch } from '../../table/time.ts';
import { readAircraft } from './aircraft.ts';

/** This format reads one aircraft's day, as readsb keeps it in `trace_full_*.json`. */
export const trace: Format = {
  name: 'readsb-trace',
  recognises: ({ text }) => looksLikeJson(text) && /"trace"\s*:\s*\[\s*[[\]]/.test(text),
  decodeText: (context) => new JsonSplitter(context, (object, line) => readTrace(object, line, context)),
};

function readTrace({ icao: hex, r, t, timestamp, trace: points }: JsonObject, line: number, context: DecodeContext) {
  if (!Array.isArray(points)) return context.skip('the trace is not a list', line);
  // Only some points of a trace have details, which stay valid until the next such point.
  let identity: JsonObject = {};
  for (const point of points as unknown[]) {
    if (!Array.isArray(point)) {
      context.skip('a point of the trace is not a list', line);
      continue;
    }
    const [offset, lat, lon, altitude, gs, track, , rate, details] = point as unknown[];
    const { flight, squawk, category, emergency, nav_altitude_mcp } = {
      ...identity,
      ...(isJsonObject(details) && details),
    };
    identity = { flight, squawk, category, emergency };
    const entry = { ...identity, hex, r, t, lat, lon, altitude, gs, track, vert_rate: rate, nav_altitude_mcp };
    context.report(readAircraft(entry, fromEpoch(jsonNumber(timestamp)) + jsonNumber(offset)), line);
  }
}
