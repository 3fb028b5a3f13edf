import { FOOT, FOOT_PER_MINUTE, KNOT, type Report } from '@datablock/core';
import type { DecodeContext, Format } from '../decoder/format.ts';
import { withOwn } from '../table/own-values.ts';
import { isJsonObject, jsonNumber, type JsonObject, JsonSplitter, jsonString, looksLikeJson } from '../input/json.ts';
import { USUAL_ACCURACY } from '../values/accuracy.ts';
import { fromEpoch } from '../values/time.ts';

const LIST = /"(aircraft|ac)"\s*:\s*(null|\[\s*(\]|\{[^{}]*"hex"))/;
const ADDRESS = /"hex"\s*:\s*"~?[0-9a-f]{6}"/i;
const READSB_KEY = /"(now|seen|seen_pos|validposition)"\s*:/;
const [SERVICE_VEHICLE, FIXED_OBSTACLE] = ['C2', 'C3'];
const MILITARY_FLAG = 1;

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
    if (isJsonObject(aircraft)) context.report(withOwn(readAircraft(aircraft, now), aircraft, context), line);
    else context.skip('an aircraft is not an object', line);
  }
}

/** An entry has the keys of readsb's README-json.md or of older dump1090. Its `lastPosition` is stale, and ignored. */
function readAircraft(entry: JsonObject, now: number): Report {
  const positioned = (entry.lat ?? entry.lon ?? null) !== null && entry.validposition !== 0;
  const age = jsonNumber(positioned ? (entry.seen_pos ?? entry.seen) : entry.seen) || 0;
  const level = entry.alt_baro ?? entry.altitude;
  const onGround = level === 'ground';
  return {
    id: jsonString(entry.hex)?.toLowerCase() ?? '',
    time: Math.round((now - age) * 1000) / 1000,
    lat: positioned ? jsonNumber(entry.lat) : undefined,
    lon: positioned ? jsonNumber(entry.lon) : undefined,
    kind: 'aircraft',
    name: jsonString(entry.flight)?.replaceAll('@', ''),
    registration: jsonString(entry.r),
    type: jsonString(entry.t),
    model: jsonString(entry.desc),
    operator: jsonString(entry.ownOp),
    military: (jsonNumber(entry.dbFlags) & MILITARY_FLAG) !== 0 || undefined,
    category: categoryOf(entry),
    squawk: jsonString(entry.squawk),
    emergency: jsonString(entry.emergency),
    onGround: onGround || (Number.isFinite(jsonNumber(level)) ? false : undefined),
    altitude: jsonNumber(level ?? entry.alt_geom) * FOOT,
    selectedAltitude: jsonNumber(entry.nav_altitude_mcp ?? entry.nav_altitude_fms) * FOOT,
    verticalRate: jsonNumber(entry.baro_rate ?? entry.geom_rate ?? entry.vert_rate) * FOOT_PER_MINUTE,
    speed: jsonNumber(entry.gs ?? entry.speed ?? entry.gscp) * KNOT,
    course: entry.validtrack === 0 ? undefined : jsonNumber(entry.track),
    heading: jsonNumber(entry.true_heading),
    accuracy: isGroundDerived(entry) ? USUAL_ACCURACY.groundDerived : undefined,
    snapshot: true,
  };
}

/** An entry lists the fields that came by multilateration or TIS-B. Without those lists, its type says so. */
function isGroundDerived({ type, mlat, tisb }: JsonObject): boolean {
  const hasPosition = (fields: unknown) => Array.isArray(fields) && fields.includes('lat');
  return type === 'mlat' || hasPosition(mlat) || hasPosition(tisb);
}

/** A transmitter on the ground often sends no category, but its type or its kind of message shows what it is. */
function categoryOf({ category, t, type, alt_baro }: JsonObject): string | undefined {
  const stated = jsonString(category);
  if (stated && !stated.endsWith('0')) return stated;
  if (t === 'TWR') return FIXED_OBSTACLE;
  const isVehicle = t === 'GND' || t === 'GRND' || t === 'SERV' || (type === 'adsb_icao_nt' && alt_baro === 'ground');
  return isVehicle ? SERVICE_VEHICLE : undefined;
}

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
