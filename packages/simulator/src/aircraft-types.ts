import { KNOT } from '@datablock/core';

/** A class of aircraft has round figures, in metres and metres a second unless the name says otherwise. */
export interface AircraftPerformance {
  designators: string[];
  category: string;
  /** This many of every twenty aircraft are of this class. */
  share: number;
  minRange: number;
  maxRange: number;
  /** The aircraft lifts off and touches down at this speed. */
  runwaySpeed: number;
  cruiseSpeed: number;
  maxLevelFt: number;
  /** The rate of climb would fall to zero at this height above the runway. */
  ceiling: number;
}

const JET = {
  minRange: 330_000,
  maxRange: 1_100_000,
  runwaySpeed: 140 * KNOT,
  cruiseSpeed: 450 * KNOT,
  maxLevelFt: 39_000,
  ceiling: 14_500,
};

const CLASSES: AircraftPerformance[] = [
  { ...JET, designators: ['A319', 'A320', 'A20N', 'A321', 'A21N', 'B738', 'B38M'], category: 'A3', share: 11 },
  { ...JET, designators: ['E190', 'E195', 'BCS3', 'CRJ9'], category: 'A3', share: 4, cruiseSpeed: 435 * KNOT },
  {
    ...JET,
    designators: ['A333', 'A359', 'B77W', 'B789'],
    category: 'A5',
    share: 1,
    minRange: 700_000,
    maxRange: 1_500_000,
    runwaySpeed: 150 * KNOT,
    cruiseSpeed: 485 * KNOT,
  },
  {
    ...JET,
    designators: ['C56X', 'C68A', 'E55P', 'CL35'],
    category: 'A2',
    share: 1,
    runwaySpeed: 115 * KNOT,
    cruiseSpeed: 430 * KNOT,
    maxLevelFt: 41_000,
    ceiling: 16_000,
  },
  {
    designators: ['AT76', 'AT75'],
    category: 'A2',
    share: 3,
    minRange: 250_000,
    maxRange: 600_000,
    runwaySpeed: 110 * KNOT,
    cruiseSpeed: 270 * KNOT,
    maxLevelFt: 24_000,
    ceiling: 9_000,
  },
];

/** The fleet lists each class as often as its share, so that a uniform pick follows the shares. */
export const FLEET = CLASSES.flatMap((performance) => Array<AircraftPerformance>(performance.share).fill(performance));
