import type { Report } from '@datablock/core';
import protobuf from 'protobufjs/minimal.js';
import { type DecodeContext, type Decoder, type Format, InputError, withEnd } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import { concatBytes } from '../input/bytes.ts';
import { isJsonObject, jsonNumber, jsonObject, type JsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { cellText } from '../values/cells.ts';
import { fromEpoch } from '../values/time.ts';
import { UNITS } from '../values/units.ts';

/** These field numbers come from gtfs-realtime.proto. */
const FEED = { header: 1, entity: 2 };
const HEADER = { incrementality: 2, timestamp: 3 };
const ENTITY = { id: 1, isDeleted: 2, tripUpdate: 3, vehicle: 4 };
const VEHICLE = { trip: 1, position: 2, timestamp: 5, vehicle: 8 };
const POSITION = { latitude: 1, longitude: 2, bearing: 3, speed: 5 };
const TRIP = { tripId: 1, routeId: 5 };
const DESCRIPTOR = { id: 1, label: 2, licensePlate: 3 };
const [VARINT, DELIMITED, FLOAT] = [0, 2, 5];

/** The longest real entity, a route's shape, has only a few thousand bytes. */
const MAX_ENTITY_BYTES = INPUT_LIMITS.lineLength;
/** Duplicate ids are detected among this many vehicles of a snapshot. */
const MAX_VEHICLES = 250_000;

/** This format reads the vehicle positions of one GTFS-Realtime snapshot, or of several concatenated ones. */
export const gtfsRealtime: Format = {
  name: 'gtfs-rt',
  // A feed starts with its header, whose first field is a version such as "2.0".
  recognises({ bytes }) {
    const at = bytes[1] & 0x80 ? 3 : 2;
    const version = String.fromCharCode(...bytes.subarray(at + 2, at + 2 + Math.min(bytes[at + 1], 8)));
    return bytes[0] === 0x0a && bytes[at] === 0x0a && bytes[at + 1] < 9 && /^\d(\.\d+)*$/.test(version);
  },
  decodeBytes: decodeFeed,
};

/** Agencies also serve a feed as JSON, with its names in snake, camel or Pascal case. */
export const gtfsJson: Format = {
  name: 'gtfs-rt',
  recognises: ({ text }) =>
    looksLikeJson(text) &&
    (/"gtfs_?realtime_?version"/i.test(text) ||
      /"entit(y|ies)"\s*:\s*\[[^]{0,500}"(vehicle"\s*:\s*\{[^]{0,1000}"position|trip_?update)"\s*:\s*\{/i.test(text)),
  decodeText(context) {
    const feed = feedReader(context);
    function add(object: JsonObject, line: number) {
      const message = new JsonMessage(object);
      const entities = message.value('entity') ?? message.value('entities');
      if (entities === undefined && !message.has('header')) {
        // Some services wrap the feed in an envelope.
        const inner = Object.values(object).filter(isJsonObject);
        return inner.length > 0 ? inner.forEach((one) => add(one, line)) : context.skip('not a feed', line);
      }
      feed.readHeader(message.message('header'));
      for (const entity of [entities ?? []].flat()) feed.readEntity(new JsonMessage(entity));
    }
    return withEnd(new JsonSplitter(context, add), feed.end);
  },
};

/** A message gives its fields by name, in either encoding. An absent number is NaN, and an absent text is empty. */
interface FeedMessage<Fields> {
  has(field: keyof Fields): boolean;
  message<Inner extends FieldNumbers>(field: keyof Fields, inner: Inner): FeedMessage<Inner>;
  text(field: keyof Fields): string;
  number(field: keyof Fields): number;
}
type FieldNumbers = Record<string, number>;

class JsonMessage {
  readonly #values: Map<string, unknown>;

  constructor(object: unknown) {
    const entries = Object.entries(jsonObject(object));
    this.#values = new Map(entries.map(([key, value]) => [key.replaceAll('_', '').toLowerCase(), value]));
  }

  value = (field: PropertyKey) => this.#values.get(String(field).toLowerCase()) ?? undefined;
  has = (field: PropertyKey) => this.value(field) !== undefined;
  message = (field: PropertyKey) => new JsonMessage(this.value(field));
  text = (field: PropertyKey) => cellText(this.value(field));

  number(field: PropertyKey): number {
    const value = this.value(field);
    // protobuf.js writes a 64-bit number as its two halves.
    return value === true ? 1 : jsonNumber(isJsonObject(value) ? value.low : value);
  }
}

/** A generated protobuf decoder would read an absent number as 0, so this one keeps the fields that were sent. */
class ProtoMessage<Fields extends FieldNumbers> implements FeedMessage<Fields> {
  readonly #values = new Map<number, number | Uint8Array>();
  readonly #fields: Fields;

  constructor(fields: Fields, bytes: Uint8Array = new Uint8Array()) {
    this.#fields = fields;
    const reader = new protobuf.Reader(bytes);
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      if ((tag & 7) === VARINT) this.#values.set(tag >>> 3, Number(reader.uint64()));
      else if ((tag & 7) === DELIMITED) this.#values.set(tag >>> 3, reader.bytes());
      else if ((tag & 7) === FLOAT) this.#values.set(tag >>> 3, reader.float());
      else reader.skipType(tag & 7);
    }
  }

  has = (field: keyof Fields) => this.#values.has(this.#fields[field]);
  message = <Inner extends FieldNumbers>(field: keyof Fields, inner: Inner): FeedMessage<Inner> =>
    new ProtoMessage(inner, this.#bytes(field));
  text = (field: keyof Fields) => UTF8.decode(this.#bytes(field));

  number(field: keyof Fields): number {
    const value = this.#values.get(this.#fields[field]);
    return typeof value === 'number' ? value : NaN;
  }

  #bytes(field: keyof Fields) {
    const value = this.#values.get(this.#fields[field]);
    return typeof value === 'number' ? undefined : value;
  }
}

const UTF8 = new TextDecoder();

function decodeFeed(context: DecodeContext): Decoder<Uint8Array> {
  let pending: Uint8Array = new Uint8Array();
  let damaged = false;
  const feed = feedReader(context);

  function push(chunk: Uint8Array): void {
    if (damaged) return;
    const bytes = concatBytes([pending, chunk]);
    const reader = new protobuf.Reader(bytes);
    let done = 0;
    for (let field; (field = nextField(reader)); done = reader.pos) {
      try {
        if (field.number === FEED.header) feed.readHeader(new ProtoMessage(HEADER, field.bytes));
        else if (field.number === FEED.entity) feed.readEntity(new ProtoMessage(ENTITY, field.bytes));
      } catch {
        context.skip('an entity is damaged');
      }
    }
    pending = bytes.subarray(done);
    if (pending.length > MAX_ENTITY_BYTES)
      throw new InputError(`an entity is over ${formatMegabytes(MAX_ENTITY_BYTES)}`);
  }

  function end(): void {
    if (pending.length > 0) context.skip('the snapshot is damaged or cut off');
    feed.end();
  }

  /** A chunk may end within a top-level field of the feed, which is then read once the rest has arrived. */
  function nextField(reader: protobuf.Reader): { number: number; bytes?: Uint8Array } | undefined {
    try {
      const tag = reader.uint32();
      if ((tag & 7) === DELIMITED) return { number: tag >>> 3, bytes: reader.bytes() };
      reader.skipType(tag & 7);
      return { number: 0 };
    } catch (error) {
      damaged = !(error instanceof RangeError);
      return undefined;
    }
  }
  return { push, end };
}

/** The feed reader turns the messages of either encoding into reports. */
function feedReader(context: DecodeContext) {
  let feedTime = NaN;
  let isFull = true;
  const ids = new Set<string>();
  /** A vehicle without an id waits for the end of its snapshot, with the other names by which it may be known. */
  let unnamed: { report: Report; aliases: string[] }[] = [];
  let hasVehicles = false;
  let otherEntities: string | undefined;

  function readHeader(header: FeedMessage<typeof HEADER>) {
    nameByAliases();
    ids.clear();
    isFull = header.number('incrementality') !== 1 && header.text('incrementality') !== 'DIFFERENTIAL';
    feedTime = fromEpoch(header.number('timestamp'));
    if (feedTime) context.setSenderClock(feedTime);
  }

  function readEntity(entity: FeedMessage<typeof ENTITY>) {
    if (entity.number('isDeleted')) return;
    if (!entity.has('vehicle')) {
      otherEntities = entity.has('tripUpdate') ? 'trip updates' : (otherEntities ?? 'alerts');
      return;
    }
    hasVehicles = true;
    const vehicle = entity.message('vehicle', VEHICLE);
    const [position, descriptor] = [vehicle.message('position', POSITION), vehicle.message('vehicle', DESCRIPTOR)];
    const [lat, lon] = [position.number('latitude'), position.number('longitude')];
    if (!vehicle.has('position') || (lat === 0 && lon === 0)) return;

    // An entity's id may change between snapshots, so it is the last resort.
    const vehicleId = descriptor.text('id');
    const id = vehicleId && !ids.has(vehicleId) ? vehicleId : entity.text('id');
    const time = fromEpoch(vehicle.number('timestamp')) || feedTime || context.now?.();
    if (!time) context.markUndated();
    const trip = vehicle.message('trip', TRIP);
    const report: Report = {
      id,
      time: time ?? 0,
      lat,
      lon,
      kind: context.options.kind ?? 'vehicle',
      name: descriptor.text('label'),
      registration: descriptor.text('licensePlate'),
      type: trip.text('routeId'),
      speed: position.number('speed') * UNITS.speed[context.options.units?.speed ?? 'm/s'],
      course: position.number('bearing'),
      snapshot: isFull,
    };
    if (vehicleId) return emit(report, id);
    const aliases = [descriptor.text('label'), descriptor.text('licensePlate'), trip.text('tripId')];
    if (unnamed.push({ report, aliases }) >= MAX_VEHICLES) nameByAliases();
  }

  function emit(report: Report, id: string) {
    if (ids.size < MAX_VEHICLES) ids.add(id);
    context.report({ ...report, id, name: report.name === '' ? id : report.name });
  }

  /** A label may be a route's name, which many vehicles show, so an alias serves only if it is unique in the snapshot. */
  function nameByAliases() {
    const counts = new Map<string, number>();
    for (const { aliases } of unnamed)
      for (const alias of new Set(aliases)) counts.set(alias, (counts.get(alias) ?? 0) + 1);
    const isUnique = (alias: string) => alias !== '' && counts.get(alias) === 1 && !ids.has(alias);
    for (const { report, aliases } of unnamed) emit(report, aliases.find(isUnique) ?? report.id);
    unnamed = [];
  }

  function end() {
    nameByAliases();
    if (hasVehicles || !otherEntities) return;
    const text = `it is GTFS-Realtime ${otherEntities}, with no vehicle positions; those are a feed of their own`;
    // A live feed that mixes all kinds of entity may have no vehicle in service at night.
    if (context.now) context.notice(text);
    else throw new InputError(text);
  }
  return { readHeader, readEntity, end };
}
