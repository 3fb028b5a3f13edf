import { KNOT } from '@datablock/core';

/** The figures are round ones. `share` of every twenty aircraft are of the class. */
// prettier-ignore
const TABLE = [
  // designators                          category share  range, km     runway, cruise kt  top, ft  ceiling, m
  ['A319 A320 A20N A321 A21N B738 B38M',  'A3',    11,    [330, 1100],  [140, 450],        39_000,  14_500],
  ['E190 E195 BCS3 CRJ9',                 'A3',    4,     [330, 1100],  [140, 435],        39_000,  14_500],
  ['A333 A359 B77W B789',                 'A5',    1,     [700, 1500],  [150, 485],        39_000,  14_500],
  ['C56X C68A E55P CL35',                 'A2',    1,     [330, 1100],  [115, 430],        41_000,  16_000],
  ['AT76 AT75',                           'A2',    3,     [250, 600],   [110, 270],        24_000,  9_000],
] as const;

const CLASSES = TABLE.map(([designators, category, share, rangeKm, speedsKt, maxLevelFt, ceiling]) => ({
  designators: designators.split(' '),
  category,
  share,
  minRange: rangeKm[0] * 1000,
  maxRange: rangeKm[1] * 1000,
  /** The aircraft lifts off and touches down at this many metres a second. */
  runwaySpeed: speedsKt[0] * KNOT,
  cruiseSpeed: speedsKt[1] * KNOT,
  maxLevelFt,
  /** The rate of climb would fall to zero at this many metres above the runway. */
  ceiling,
}));

export type AircraftClass = (typeof CLASSES)[number];

/** The fleet lists each class as often as its share, so that a uniform pick follows the shares. */
export const FLEET = CLASSES.flatMap((aircraft) => Array<AircraftClass>(aircraft.share).fill(aircraft));
