import type { Report } from '@datablock/core';
import { InputError } from '../format.ts';
import { BROKEN, isObject, type JsonObject } from '../input/json.ts';
import { numberIn } from '../table/cells.ts';
import { UNITS } from '../table/units.ts';
import { pushedReport } from './reports.ts';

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
  if (numberIn(item.course) < 0) item.course = undefined;
  const report = pushedReport({ ...item, name, kind }, now);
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
    altitude: finite(numberIn(altitude)),
    speed: finite(numberIn(speed) * UNITS.speed[speedunit]),
    course: finite(numberIn(bearing ?? heading)),
  };
}

/** An app leaves a placeholder such as `{6}` where it has no value. */
const finite = (value: number) => (Number.isFinite(value) ? value : undefined);

function fromJson(body: string): JsonObject {
  let message: JsonObject;
  try {
    message = JSON.parse(body) as JsonObject;
  } catch {
    throw new InputError(BROKEN);
  }
  const location = isObject(message.location) ? message.location : {};
  const { latitude, longitude, altitude, speed, heading } = isObject(location.coords)
    ? location.coords
    : ({} as JsonObject);
  const time = location.timestamp;
  return { id: message.device_id, time, lat: latitude, lon: longitude, altitude, speed, course: heading };
}
