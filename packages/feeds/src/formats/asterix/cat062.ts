import { compassDegrees, FOOT, FOOT_PER_MINUTE, RADIANS, type Report } from '@datablock/core';
import type { LRUCache } from 'lru-cache';
import { addressId, EMERGENCIES, readCallsign } from '../radio/aviation.ts';
import { compound, type DataRecord, explicit, extended, firstKnown, mode3A, repetitive, type Uap } from './uap.ts';

// prettier-ignore
const AIRCRAFT_DATA = compound(
  3, 6, 2, 2, 2, 2, 2,
  extended(), repetitive(15), 2, 2, 7, 2, 2,
  2, 2, 2, 2, 1, 8, 1,
  6, 2, 1, repetitive(8), 2, 2, 2,
);
const FLIGHT_PLAN = compound(2, 7, 4, 1, 4, 1, 4, 4, 3, 2, 2, repetitive(4), 6, 1, 7, 7, 2, 7);

/** This UAP covers editions 1.16 to 1.21, with an FSPEC octet in each row. */
// prettier-ignore
export const CAT062: Uap = [
  ['010', 2], null, ['015', 1], ['070', 3], ['105', 8], ['100', 6], ['185', 4],
  ['210', 2], ['060', 2], ['245', 7], ['380', AIRCRAFT_DATA], ['040', 2], ['080', extended()],
    ['290', compound(1, 1, 1, 1, 2, 1, 1, 1, 1, 1)],
  ['200', 1], ['295', compound(...Array<number>(31).fill(1))], ['136', 2], ['130', 2], ['135', 2], ['220', 2],
    ['390', FLIGHT_PLAN],
  ['270', extended()], ['300', 1], ['110', compound(1, 4, 6, 2, 2, 1, 1)], ['120', 2], ['510', extended(3)],
    ['500', compound(4, 2, 4, 1, 1, 2, 2, 1)], ['340', compound(2, 4, 2, 2, 2, 1)],
  null, null, null, null, null, ['RE', explicit], ['SP', explicit],
];

const DEGREE = 180 / 2 ** 25;
const QUARTER_FL = 25 * FOOT;
/** These flags are in the second octet of item 080, the track status. */
const [SIMULATED, TRACK_ENDS, TRACK_BEGINS] = [0x80, 0x40, 0x20];

const ascii = (length: number) => (bytes: Uint8Array, at: number) =>
  String.fromCharCode(...bytes.subarray(at, at + length))
    .replaceAll('\0', '')
    .trim() || undefined;

/** A CAT062 record is a system track. Not every record repeats the aircraft's address, so `addresses` caches it. */
export function readCat062(record: DataRecord, addresses: LRUCache<string, string>): Report | string {
  const number = record.unsigned('040', 2);
  if (Number.isNaN(number)) return 'no track number';
  const track = `${record.unsigned('010', 1) || 0}-${record.unsigned('010', 1, 1) || 0}-${number}`;
  const [aircraft, plan] = [record.subfields('380', AIRCRAFT_DATA), record.subfields('390', FLIGHT_PLAN)];
  const status = record.extension('080', 1);
  const address = aircraft.unsigned('1', 3);
  if (status & TRACK_BEGINS) addresses.delete(track);
  if (address) addresses.set(track, addressId(address, true));
  const id = addresses.get(track) ?? track;
  if (status & TRACK_ENDS) addresses.delete(track);

  const positioned = '105' in record.items;
  if (!positioned && '100' in record.items) return 'the position is only x and y from an origin that is not given';
  const [east, north] = [record.signed('185', 16) / 4, record.signed('185', 16, 2) / 4];
  return {
    id,
    time: record.unsigned('070', 3) / 128,
    lat: positioned ? record.signed('105', 32) * DEGREE : undefined,
    lon: positioned ? record.signed('105', 32, 4) * DEGREE : undefined,
    kind: 'aircraft',
    name:
      plan.read('2', ascii(7)) ??
      aircraft.read('2', readCallsign) ??
      record.read('245', (bytes, at) => readCallsign(bytes, at + 1)),
    type: plan.read('5', ascii(4)),
    origin: plan.read('7', ascii(4)),
    destination: plan.read('8', ascii(4)),
    squawk: mode3A(record.unsigned('060', 2)),
    emergency: EMERGENCIES[(record.extension('080', 4) >> 3) & 7],
    simulated: (status & SIMULATED) > 0,
    altitude: firstKnown(record.signed('136', 16), record.signed('135', 15), record.signed('130', 16) / 4) * QUARTER_FL,
    selectedAltitude: firstKnown(aircraft.signed('7', 13), aircraft.signed('6', 13)) * QUARTER_FL,
    verticalRate: record.signed('220', 16) * 6.25 * FOOT_PER_MINUTE,
    speed: Math.hypot(east, north),
    course: east || north ? compassDegrees(Math.atan2(east, north) / RADIANS) : undefined,
  };
}
