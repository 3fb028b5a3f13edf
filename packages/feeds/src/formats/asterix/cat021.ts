import { FOOT, FOOT_PER_MINUTE, NAUTICAL_MILE, type Report } from '@datablock/core';
import { addressId, categoryLookup, EMERGENCIES, readCallsign } from '../radio/aviation.ts';
import { compound, type DataRecord, explicit, extended, firstKnown, mode3A, repetitive, type Uap } from './uap.ts';

/** This UAP covers editions 2.1 to 2.7, with an FSPEC octet in each row. In 2.1, item 271's second FX bit is data. */
// prettier-ignore
export const CAT021: Uap = [
  ['010', 2], ['040', extended()], ['161', 2], ['015', 1], ['071', 3], ['130', 6], ['131', 8],
  ['072', 3], ['150', 2], ['151', 2], ['080', 3], ['073', 3], ['074', 4], ['075', 3],
  ['076', 4], ['140', 2], ['090', extended()], ['210', 1], ['070', 2], ['230', 2], ['145', 2],
  ['152', 2], ['200', 1], ['155', 2], ['157', 2], ['160', 4], ['165', 2], ['077', 3],
  ['170', 6], ['020', 1], ['220', compound(2, 2, 2, 1)], ['146', 2], ['148', 2],
    ['110', compound(extended(), repetitive(15))], ['016', 1],
  ['008', 1], ['271', extended(1, 2)], ['132', 1], ['250', repetitive(8)], ['260', 7], ['400', 1],
    ['295', compound(...Array<number>(23).fill(1))],
  null, null, null, null, null, ['RE', explicit], ['SP', explicit],
];

const categoryOf = categoryLookup('- A1 A2 A3 A4 A5 A6 - - - A7 B1 B2 B6 B7 B4 B3 - - - C1 C2 C3 C4 C5');
/** These flags are in the second octet of item 040, the target report descriptor. */
const [ON_GROUND, SIMULATED_OR_TEST] = [0x40, 0x30];
/** Its third octet flags a position that failed the independent, CPR or range check, or that jumped. */
const BAD_POSITION = 0x2e;

/** A CAT021 record is an ADS-B report, whose time counts from midnight UTC. */
export function readCat021(record: DataRecord): Report | string {
  const address = record.unsigned('080', 3);
  if (Number.isNaN(address)) return 'no address';
  const descriptor = record.extension('040', 1);
  const degrees = (index: number) =>
    firstKnown(record.signed('131', 32, 4 * index) / 2 ** 30, record.signed('130', 24, 3 * index) / 2 ** 23) * 180;
  const positioned = !Number.isNaN(degrees(0)) && !(record.extension('040', 2) & BAD_POSITION);
  return {
    id: addressId(address, record.unsigned('040', 1) >> 5 === 0),
    time: firstKnown(...['071', '073', '077', '072', '075'].map((item) => record.unsigned(item, 3))) / 128,
    lat: positioned ? degrees(0) : undefined,
    lon: positioned ? degrees(1) : undefined,
    kind: 'aircraft',
    name: record.read('170', readCallsign),
    category: categoryOf(record.unsigned('020', 1)),
    squawk: mode3A(record.unsigned('070', 2)),
    emergency: record.read('200', (bytes, at) => EMERGENCIES[(bytes[at] >> 2) & 7]),
    simulated: (descriptor & SIMULATED_OR_TEST) > 0,
    onGround: (descriptor & ON_GROUND) > 0,
    altitude: firstKnown(record.signed('145', 16) * 25, record.signed('140', 16) * 6.25) * FOOT,
    selectedAltitude: record.signed('146', 13) * 25 * FOOT,
    verticalRate: firstKnown(record.signed('155', 15), record.signed('157', 15)) * 6.25 * FOOT_PER_MINUTE,
    speed: ((record.unsigned('160', 2) % 2 ** 15) / 2 ** 14) * NAUTICAL_MILE,
    course: (record.unsigned('160', 2, 2) * 360) / 2 ** 16,
  };
}
