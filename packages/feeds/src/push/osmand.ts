import type { Report } from '@datablock/core';
import { InputError } from '../decoder/format.ts';
import { isJsonObject, type JsonObject, MALFORMED_JSON } from '../input/json.ts';
import { cellNumber } from '../values/cells.ts';
import { UNITS } from '../values/units.ts';
import { parsePushedItem } from './reports.ts';

interface OsmAndRequest {
  query: URLSearchParams;
  body: string;
}

/**
 * A phone tracker sends its fix in the query, in a form body or as Traccar Client's JSON. A request without a fix gives
 * no report, and any other fault throws an InputError.
 */
export function readOsmAnd({ query, body }: OsmAndRequest, now: number): Report[] {
  const isJson = /^\s*\{/.test(body);
  // The query may hold only the token, so a form body is read together with it.
  const pairs = [...query, ...(isJson ? [] : new URLSearchParams(body.trim()))];
  const parameters: Partial<Record<string, string>> = Object.fromEntries(
    pairs.filter(([, value]) => value !== '').map(([key, value]) => [key.toLowerCase(), value]),
  );
  const { id, deviceid, name, kind = 'vehicle' } = parameters;
  const item = isJson ? fromJson(body) : fromParameters(parameters);
  item.id ??= id ?? deviceid;
  if (item.id === undefined) throw new InputError('no id');
  if ((item.lat ?? item.lon ?? null) === null) return [];

  // Phones send a negative course when they do not know it.
  if (cellNumber(item.course) < 0) item.course = undefined;
  const report = parsePushedItem({ ...item, name, kind }, now);
  if (typeof report === 'string') throw new InputError(report);
  return [report];
}

function fromParameters(parameters: Partial<Record<string, string>>): JsonObject {
  const { valid = 'true', location, timestamp, altitude, speed, bearing, heading, speedunit = 'kt' } = parameters;
  if (/^(false|0)$/i.test(valid)) return {};
  if (!Object.hasOwn(UNITS.speed, speedunit)) {
    throw new InputError(`speedunit is one of ${Object.keys(UNITS.speed).join(', ')}`);
  }
  const [lat, lon] = location?.split(',') ?? [parameters.lat, parameters.lon];
  return {
    lat,
    lon,
    // An unescaped "+" in a time zone arrives as a space.
    time: timestamp?.replace(/(:[\d.]{2,12}) (\d\d:?\d\d)$/, '$1+$2'),
    altitude: finite(cellNumber(altitude)),
    speed: finite(cellNumber(speed) * UNITS.speed[speedunit]),
    course: finite(cellNumber(bearing ?? heading)),
  };
}

/** An app leaves a placeholder such as `{6}` where it has no value. */
const finite = (value: number) => (Number.isFinite(value) ? value : undefined);

function fromJson(body: string): JsonObject {
  let message: JsonObject;
  try {
    message = JSON.parse(body) as JsonObject;
  } catch {
    throw new InputError(MALFORMED_JSON);
  }
  const location = isJsonObject(message.location) ? message.location : {};
  const { latitude, longitude, altitude, speed, heading } = isJsonObject(location.coords)
    ? location.coords
    : ({} as JsonObject);
  const time = location.timestamp;
  return { id: message.device_id, time, lat: latitude, lon: longitude, altitude, speed, course: heading };
}
