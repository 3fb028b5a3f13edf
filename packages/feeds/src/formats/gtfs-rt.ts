import protobuf from 'protobufjs/minimal.js';
import { type DecodeContext, type Decoder, type Format, InputError } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import { concatBytes } from '../input/bytes.ts';
import { fromEpoch } from '../values/time.ts';
import { UNITS } from '../values/units.ts';

/** These field numbers come from gtfs-realtime.proto. */
const FEED = { header: 1, entity: 2 };
const HEADER = { timestamp: 3 };
const ENTITY = { id: 1, isDeleted: 2, tripUpdate: 3, vehicle: 4 };
const VEHICLE = { trip: 1, position: 2, timestamp: 5, descriptor: 8 };
const POSITION = { latitude: 1, longitude: 2, bearing: 3, speed: 5 };
const TRIP = { routeId: 5 };
const DESCRIPTOR = { id: 1, label: 2, licensePlate: 3 };
const [VARINT, DELIMITED, FLOAT] = [0, 2, 5];

/** The longest real entity, a route's shape, has only a few thousand bytes. */
const MAX_ENTITY_BYTES = INPUT_LIMITS.lineLength;
/** Duplicate ids are detected among this many vehicles of a snapshot. */
const MAX_VEHICLES = 100_000;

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

/** A generated protobuf decoder would read an absent number as 0, so this one keeps fields by number and gives NaN. */
class ProtoMessage {
  readonly #values = new Map<number, number | Uint8Array>();

  constructor(bytes: Uint8Array = new Uint8Array()) {
    const reader = new protobuf.Reader(bytes);
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      if ((tag & 7) === VARINT) this.#values.set(tag >>> 3, Number(reader.uint64()));
      else if ((tag & 7) === DELIMITED) this.#values.set(tag >>> 3, reader.bytes());
      else if ((tag & 7) === FLOAT) this.#values.set(tag >>> 3, reader.float());
      else reader.skipType(tag & 7);
    }
  }

  has = (field: number) => this.#values.has(field);
  message = (field: number) => new ProtoMessage(this.#bytes(field));
  text = (field: number) => UTF8.decode(this.#bytes(field));

  number(field: number): number {
    const value = this.#values.get(field);
    return typeof value === 'number' ? value : NaN;
  }

  #bytes(field: number) {
    const value = this.#values.get(field);
    return typeof value === 'number' ? undefined : value;
  }
}

const UTF8 = new TextDecoder();

function decodeFeed(context: DecodeContext): Decoder<Uint8Array> {
  let pending: Uint8Array = new Uint8Array();
  let damaged = false;
  let feedTime = NaN;
  const ids = new Set<string>();
  let hasVehicles = false;
  let otherEntities: string | undefined;

  function push(chunk: Uint8Array): void {
    if (damaged) return;
    const bytes = concatBytes([pending, chunk]);
    const reader = new protobuf.Reader(bytes);
    let done = 0;
    for (let field; (field = nextField(reader)); done = reader.pos) {
      try {
        if (field.number === FEED.header) readHeader(new ProtoMessage(field.bytes));
        else if (field.number === FEED.entity) readEntity(new ProtoMessage(field.bytes));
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
    if (hasVehicles || !otherEntities) return;
    const text = `it is GTFS-Realtime ${otherEntities}, with no vehicle positions`;
    // A live feed that mixes all kinds of entity may have no vehicle in service at night.
    if (context.now) context.notice(text);
    else throw new InputError(text);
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

  function readHeader(header: ProtoMessage) {
    ids.clear();
    feedTime = fromEpoch(header.number(HEADER.timestamp));
    if (feedTime) context.setSenderClock(feedTime);
  }

  function readEntity(entity: ProtoMessage) {
    if (entity.number(ENTITY.isDeleted)) return;
    if (!entity.has(ENTITY.vehicle)) {
      otherEntities = entity.has(ENTITY.tripUpdate) ? 'trip updates' : (otherEntities ?? 'alerts');
      return;
    }
    hasVehicles = true;
    const vehicle = entity.message(ENTITY.vehicle);
    const [position, descriptor] = [vehicle.message(VEHICLE.position), vehicle.message(VEHICLE.descriptor)];
    const [lat, lon] = [position.number(POSITION.latitude), position.number(POSITION.longitude)];
    if (!vehicle.has(VEHICLE.position) || (lat === 0 && lon === 0)) return;

    // An entity's id may change between snapshots, so it is used only if the vehicle's id is missing or a duplicate.
    const vehicleId = descriptor.text(DESCRIPTOR.id);
    const id = vehicleId && !ids.has(vehicleId) ? vehicleId : entity.text(ENTITY.id);
    if (ids.size < MAX_VEHICLES) ids.add(id);
    const time = fromEpoch(vehicle.number(VEHICLE.timestamp)) || feedTime || context.now?.();
    if (!time) context.markUndated();
    context.report({
      id,
      time: time ?? 0,
      lat,
      lon,
      kind: context.options.kind ?? 'vehicle',
      name: descriptor.text(DESCRIPTOR.label) || id,
      registration: descriptor.text(DESCRIPTOR.licensePlate),
      type: vehicle.message(VEHICLE.trip).text(TRIP.routeId),
      speed: position.number(POSITION.speed) * UNITS.speed[context.options.units?.speed ?? 'm/s'],
      course: position.number(POSITION.bearing),
    });
  }
  return { push, end };
}
