import type { OwnFieldSpecs, Report, Steps } from '@datablock/core';
import { LRUCache } from 'lru-cache';
import { InputError } from '../decoder/format.ts';
import { memberOf } from '../table/own-values.ts';
import { jsonObject, type JsonObject, MALFORMED_JSON } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { UNITS } from '../values/units.ts';
import { LARGE_JSON, parseLargeJson, STEP_LENGTH } from './large-json.ts';
import { keysOf, parsePushedItem, pushedOwn } from './reports.ts';

/** The apps cannot withdraw an SOS, so a phone's first ordinary report after this long ends it. */
const SOS_HOLD_S = 1800;
const MAX_ALARMS = 1000;

const PARAMETERS = [
  ...(['id', 'deviceid', 'name', 'kind', 'alarm', 'valid', 'timestamp', 'time', 'accuracy', 'altitude'] as const),
  ...(['location', 'lat', 'lon', 'longitude', 'speed', 's', 'speedunit', 'bearing', 'heading'] as const),
];
/** Traccar Client's JSON has these keys besides. */
const JSON_KEYS = ['device_id', 'coords', 'latitude', 'extras'];
/** A step reads this many items of a batch. */
const STEP_ITEMS = 50;

type PhoneParameters = Partial<Record<(typeof PARAMETERS)[number], string>>;

/** What a request states is kept by its key in lower case. `cells` has blank values too, which clear own fields. */
interface Stated {
  parameters: PhoneParameters;
  cells: Map<string, string>;
}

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
  *read(request: OsmAndRequest, now: number, specs?: OwnFieldSpecs): Steps<Report[]> {
    const reports = yield* parseRequest(request, now, specs);
    for (const [i, report] of reports.entries()) {
      this.#holdSos(report, now);
      if (i % STEP_ITEMS === STEP_ITEMS - 1) yield;
    }
    return reports;
  }

  #holdSos(report: Report, now: number): void {
    const { id, emergency } = report;
    if (emergency === 'distress' || (!this.#sosTimes.has(id) && this.#isInDistress(id))) this.#sosTimes.set(id, now);
    else if (Math.abs(now - (this.#sosTimes.get(id) ?? now)) > SOS_HOLD_S) report.emergency = 'none';
    if (report.emergency === 'none') this.#sosTimes.delete(id);
  }
}

/**
 * A phone tracker sends its fix in the query, in a form body or as Traccar Client's JSON. Traccar's SDK may send its
 * buffered fixes as a JSON array, whose objects each have the parameters of a request.
 */
function* parseRequest({ query, body }: OsmAndRequest, now: number, specs?: OwnFieldSpecs): Steps<Report[]> {
  const keys = new Set([...PARAMETERS, ...JSON_KEYS, ...keysOf(specs)].map((key) => key.toLowerCase()));
  const isWanted = (key: string) => keys.has(key.toLowerCase());
  function withPairs(earlier: Stated, pairs: Iterable<[string, string]>): Stated {
    const stated = { parameters: { ...earlier.parameters }, cells: new Map(earlier.cells) };
    for (const [key, value] of pairs) {
      // The token is a secret, which no profile may show to viewers.
      if (key === 'token' || !isWanted(key)) continue;
      stated.cells.set(key.toLowerCase(), value);
      if (value !== '') Object.assign(stated.parameters, { [key.toLowerCase()]: value });
    }
    return stated;
  }

  // The query may hold only the token, so a body is read together with it.
  let stated = withPairs({ parameters: {}, cells: new Map() }, query);
  if (!/^\s*[[{]/.test(body)) {
    const form = body.trim();
    for (let at = 0, end; at < form.length; at = end) {
      end = form.indexOf('&', at + STEP_LENGTH);
      if (end < 0) end = form.length;
      // A huge value is cut before it is decoded, since only the start of a text is ever kept.
      stated = withPairs(stated, new URLSearchParams(form.slice(at, Math.min(end, at + LARGE_JSON))));
      yield;
    }
    return [reportOf(stated, undefined, now, specs)];
  }

  const json = body.length > LARGE_JSON ? yield* parseLargeJson(body, isWanted) : parseJson(body);
  if (!Array.isArray(json)) return [reportOf(stated, jsonObject(json), now, specs)];
  const reports: Report[] = [];
  let hadBlank = false;
  for (const [i, item] of json.entries()) {
    if (i % STEP_ITEMS === STEP_ITEMS - 1) yield;
    const pairs = Object.entries(jsonObject(item)).map(([key, value]): [string, string] => [key, cellText(value)]);
    // Blank items all say the same, and a body has room for millions of them.
    if (pairs.length === 0 && hadBlank) continue;
    hadBlank ||= pairs.length === 0;
    reports.push(reportOf(withPairs(stated, pairs), undefined, now, specs));
  }
  return reports;
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    throw new InputError(MALFORMED_JSON);
  }
}

function reportOf({ parameters, cells }: Stated, json: JsonObject | undefined, now: number, specs?: OwnFieldSpecs) {
  const { id, deviceid, name, kind = 'vehicle' } = parameters;
  const item = json ? fromJson(json) : fromParameters({ ...gpsLoggerDefaults(parameters), ...parameters });
  item.id ??= id ?? deviceid;
  if (item.id === undefined) throw new InputError('no id');
  const alarm = cellText(item.alarm ?? parameters.alarm).toLowerCase();
  const identity = { id: item.id, name, kind, emergency: alarm === 'sos' ? 'distress' : alarm === 'none' ? alarm : '' };
  const hasFix = (item.lat ?? item.lon ?? null) !== null;

  // Phones send a negative course when they do not know it.
  if (cellNumber(item.course) < 0) item.course = undefined;
  const extras = memberOf(jsonObject(item.extras));
  const cellOf = (key: string) => cells.get(key.toLowerCase()) ?? extras(key);
  const position = hasFix ? item : { time: item.time, lat: 0, lon: 0 };
  const report = parsePushedItem({ ...position, ...identity }, now, pushedOwn(specs, cellOf, true));
  if (typeof report === 'string') throw new InputError(report);
  return report;
}

/** GPSLogger's default URL has names of its own, and its speed is in metres a second. */
const gpsLoggerDefaults = ({ longitude, time, s }: PhoneParameters) =>
  longitude === undefined ? {} : { lon: longitude, timestamp: time, ...(s && { speed: s, speedunit: 'm/s' }) };

function fromParameters(parameters: PhoneParameters): JsonObject {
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

function fromJson(message: JsonObject): JsonObject {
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
