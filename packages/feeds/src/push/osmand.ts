import type { OwnFieldSpecs, Report } from '@datablock/core';
import { LRUCache } from 'lru-cache';
import { InputError } from '../decoder/format.ts';
import { memberOf } from '../table/own-values.ts';
import { jsonList, jsonObject, type JsonObject, MALFORMED_JSON } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { UNITS } from '../values/units.ts';
import { parsePushedItem, pushedOwn } from './reports.ts';

/** The apps cannot withdraw an SOS, so a phone's first ordinary report after this long ends it. */
const SOS_HOLD_S = 1800;
const MAX_ALARMS = 1000;

interface OsmAndRequest {
  query: URLSearchParams;
  body: string;
}

/** The reader takes the requests of phone trackers, and remembers which of them have sent an SOS. */
export class OsmAndReader {
  readonly #sosTimes = new LRUCache<string, number>({ max: MAX_ALARMS });
  readonly #isInDistress: (id: string) => boolean;

  /** `isInDistress` tells of an SOS that was sent before a restart, or to another server. */
  constructor(isInDistress: (id: string) => boolean = () => false) {
    this.#isInDistress = isInDistress;
  }

  /** A request without a fix is a heartbeat, which gives a report without a position. A fault throws an InputError. */
  read(request: OsmAndRequest, now: number, specs?: OwnFieldSpecs): Report[] {
    return unbatch(request)
      .map((one) => parseRequest(one, now, specs))
      .map((report) => this.#holdSos(report, now));
  }

  #holdSos(report: Report, now: number): Report {
    const { id, emergency } = report;
    if (emergency === 'distress' || (!this.#sosTimes.has(id) && this.#isInDistress(id))) this.#sosTimes.set(id, now);
    else if (Math.abs(now - (this.#sosTimes.get(id) ?? now)) > SOS_HOLD_S) report.emergency = 'none';
    if (report.emergency === 'none') this.#sosTimes.delete(id);
    return report;
  }
}

/** Traccar's SDK may send its buffered fixes as a JSON array, whose objects each have the parameters of a request. */
function unbatch(request: OsmAndRequest): OsmAndRequest[] {
  if (!/^\s*\[/.test(request.body)) return [request];
  return jsonList(parseJson(request.body)).map((item) => ({
    query: request.query,
    body: new URLSearchParams(
      Object.entries(jsonObject(item)).map(([key, value]): [string, string] => [key, cellText(value)]),
    ).toString(),
  }));
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    throw new InputError(MALFORMED_JSON);
  }
}

/** A phone tracker sends its fix in the query, in a form body or as Traccar Client's JSON. */
function parseRequest({ query, body }: OsmAndRequest, now: number, specs?: OwnFieldSpecs): Report {
  const isJson = /^\s*\{/.test(body);
  // The query may hold only the token, so a form body is read together with it.
  const pairs = [...query, ...(isJson ? [] : new URLSearchParams(body.trim()))];
  const parameters: Partial<Record<string, string>> = Object.fromEntries(
    pairs.filter(([, value]) => value !== '').map(([key, value]) => [key.toLowerCase(), value]),
  );
  const { id, deviceid, name, kind = 'vehicle' } = parameters;
  const item = isJson ? fromJson(body) : fromParameters({ ...gpsLoggerDefaults(parameters), ...parameters });
  item.id ??= id ?? deviceid;
  if (item.id === undefined) throw new InputError('no id');
  const alarm = cellText(item.alarm ?? parameters.alarm).toLowerCase();
  const identity = { id: item.id, name, kind, emergency: alarm === 'sos' ? 'distress' : alarm === 'none' ? alarm : '' };
  const hasFix = (item.lat ?? item.lon ?? null) !== null;

  // Phones send a negative course when they do not know it.
  if (cellNumber(item.course) < 0) item.course = undefined;
  const extras = memberOf(jsonObject(item.extras));
  function cellOf(key: string): unknown {
    // The token is a secret, which no profile may show to viewers.
    const pair = pairs.findLast(([name]) => name.toLowerCase() === key.toLowerCase() && name !== 'token');
    return pair ? pair[1] : extras(key);
  }
  const position = hasFix ? item : { time: item.time, lat: 0, lon: 0 };
  const report = parsePushedItem({ ...position, ...identity }, now, pushedOwn(specs, cellOf, true));
  if (typeof report === 'string') throw new InputError(report);
  return report;
}

/** GPSLogger's default URL has names of its own, and its speed is in metres a second. */
const gpsLoggerDefaults = ({ longitude, time, s }: Partial<Record<string, string>>) =>
  longitude === undefined ? {} : { lon: longitude, timestamp: time, ...(s && { speed: s, speedunit: 'm/s' }) };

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
    accuracy: finite(cellNumber(parameters.accuracy)),
  };
}

/** An app leaves a placeholder such as `{6}` where it has no value. */
const finite = (value: number) => (Number.isFinite(value) ? value : undefined);

function fromJson(body: string): JsonObject {
  const message = jsonObject(parseJson(body));
  const location = jsonObject(message.location);
  const { latitude, longitude, altitude, speed, heading, accuracy } = jsonObject(location.coords);
  const time = location.timestamp;
  const alarm = location.alarm ?? jsonObject(location.extras).alarm;
  return {
    id: message.device_id,
    time,
    alarm,
    lat: latitude,
    lon: longitude,
    altitude,
    speed,
    accuracy,
    course: heading,
    extras: { ...location, ...jsonObject(location.extras) },
  };
}
