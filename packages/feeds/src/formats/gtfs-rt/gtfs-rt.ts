import protobuf from 'protobufjs/minimal.js';
import { type Context, type Decoder, type Format, InputError } from '../../format.ts';
import { concat } from '../../input/bytes.ts';
import { LIMITS, megabytes } from '../../limits.ts';
import { fromEpoch } from '../../table/time.ts';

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
const LONGEST_ENTITY = LIMITS.line;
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
  decodeBytes: (context) => new Snapshots(context),
};

/** A generated protobuf decoder would read an absent number as 0, so this one keeps fields by number and gives NaN. */
class Fields {
  private readonly values = new Map<number, number | Uint8Array>();

  constructor(bytes: Uint8Array = new Uint8Array()) {
    const reader = new protobuf.Reader(bytes);
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      if ((tag & 7) === VARINT) this.values.set(tag >>> 3, Number(reader.uint64()));
      else if ((tag & 7) === DELIMITED) this.values.set(tag >>> 3, reader.bytes());
      else if ((tag & 7) === FLOAT) this.values.set(tag >>> 3, reader.float());
      else reader.skipType(tag & 7);
    }
  }

  has = (field: number) => this.values.has(field);
  message = (field: number) => new Fields(this.bytes(field));
  text = (field: number) => UTF8.decode(this.bytes(field));

  number(field: number): number {
    const value = this.values.get(field);
    return typeof value === 'number' ? value : NaN;
  }

  private bytes(field: number) {
    const value = this.values.get(field);
    return typeof value === 'number' ? undefined : value;
  }
}

const UTF8 = new TextDecoder();

class Snapshots implements Decoder<Uint8Array> {
  private held: Uint8Array = new Uint8Array();
  private damaged = false;
  private time = NaN;
  private readonly ids = new Set<string>();
  private hasVehicles = false;
  private others?: string;

  constructor(private readonly context: Context) {}

  push(chunk: Uint8Array): void {
    if (this.damaged) return;
    const bytes = concat([this.held, chunk]);
    const reader = new protobuf.Reader(bytes);
    let done = 0;
    for (let field; (field = this.next(reader)); done = reader.pos) {
      try {
        if (field.number === FEED.header) this.readHeader(new Fields(field.bytes));
        else if (field.number === FEED.entity) this.readEntity(new Fields(field.bytes));
      } catch {
        this.context.skip('an entity is damaged');
      }
    }
    this.held = bytes.subarray(done);
    if (this.held.length > LONGEST_ENTITY) throw new InputError(`an entity is over ${megabytes(LONGEST_ENTITY)}`);
  }

  end(): void {
    if (this.held.length > 0) this.context.skip('the snapshot is damaged or cut off');
    if (this.hasVehicles || !this.others) return;
    const text = `it is GTFS-Realtime ${this.others}, with no vehicle positions`;
    // A live feed that mixes all kinds of entity may have no vehicle in service at night.
    if (this.context.now) this.context.notice(text);
    else throw new InputError(text);
  }

  /** The result is undefined until the whole of the next top-level field has arrived. */
  private next(reader: protobuf.Reader): { number: number; bytes?: Uint8Array } | undefined {
    try {
      const tag = reader.uint32();
      if ((tag & 7) === DELIMITED) return { number: tag >>> 3, bytes: reader.bytes() };
      reader.skipType(tag & 7);
      return { number: 0 };
    } catch (error) {
      this.damaged = !(error instanceof RangeError);
      return undefined;
    }
  }

  private readHeader(header: Fields) {
    this.ids.clear();
    this.time = fromEpoch(header.number(HEADER.timestamp));
    if (this.time) this.context.clock(this.time);
  }

  private readEntity(entity: Fields) {
    if (entity.number(ENTITY.isDeleted)) return;
    if (!entity.has(ENTITY.vehicle)) {
      this.others = entity.has(ENTITY.tripUpdate) ? 'trip updates' : (this.others ?? 'alerts');
      return;
    }
    this.hasVehicles = true;
    const vehicle = entity.message(ENTITY.vehicle);
    const [position, descriptor] = [vehicle.message(VEHICLE.position), vehicle.message(VEHICLE.descriptor)];
    const [lat, lon] = [position.number(POSITION.latitude), position.number(POSITION.longitude)];
    if (!vehicle.has(VEHICLE.position) || (lat === 0 && lon === 0)) return;

    // An entity's id may change between snapshots, so it is used only if the vehicle's id is missing or a duplicate.
    const own = descriptor.text(DESCRIPTOR.id);
    const id = own && !this.ids.has(own) ? own : entity.text(ENTITY.id);
    if (this.ids.size < MAX_VEHICLES) this.ids.add(id);
    const time = fromEpoch(vehicle.number(VEHICLE.timestamp)) || this.time || this.context.now?.();
    if (!time) this.context.undated();
    this.context.report({
      id,
      time: time ?? 0,
      lat,
      lon,
      kind: this.context.options.kind ?? 'vehicle',
      name: descriptor.text(DESCRIPTOR.label) || id,
      registration: descriptor.text(DESCRIPTOR.licensePlate),
      type: vehicle.message(VEHICLE.trip).text(TRIP.routeId),
      speed: position.number(POSITION.speed),
      course: position.number(POSITION.bearing),
    });
  }
}
