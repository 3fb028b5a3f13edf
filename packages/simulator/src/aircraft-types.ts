import { KNOT } from '@datablock/core';

/** Round figures for a class of aircraft, in metres and metres a second unless the name says otherwise. */
export interface Performance {
  designators: string[];
  category: string;
  /** How many of every twenty aircraft are of this class. */
  share: number;
  shortestRoute: number;
  longestRoute: number;
  /** At lift-off and at touchdown. */
  runwaySpeed: number;
  cruiseSpeed: number;
  highestLevelFt: number;
  /** The height above the runway at which the climb would die away. */
  ceiling: number;
}

const JET = {
  shortestRoute: 330_000,
  longestRoute: 1_100_000,
  runwaySpeed: 140 * KNOT,
  cruiseSpeed: 450 * KNOT,
  highestLevelFt: 39_000,
  ceiling: 14_500,
};

const CLASSES: Performance[] = [
  { ...JET, designators: ['A319', 'A320', 'A20N', 'A321', 'A21N', 'B738', 'B38M'], category: 'A3', share: 11 },
  { ...JET, designators: ['E190', 'E195', 'BCS3', 'CRJ9'], category: 'A3', share: 4, cruiseSpeed: 435 * KNOT },
  {
    ...JET,
    designators: ['A333', 'A359', 'B77W', 'B789'],
    category: 'A5',
    share: 1,
    shortestRoute: 700_000,
    longestRoute: 1_500_000,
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
    highestLevelFt: 41_000,
    ceiling: 16_000,
  },
  {
    designators: ['AT76', 'AT75'],
    category: 'A2',
    share: 3,
    shortestRoute: 250_000,
    longestRoute: 600_000,
    runwaySpeed: 110 * KNOT,
    cruiseSpeed: 270 * KNOT,
    highestLevelFt: 24_000,
    ceiling: 9_000,
  },
];

/** Each class as often as its share, to pick from. */
export const FLEET = CLASSES.flatMap((performance) => Array<Performance>(performance.share).fill(performance));
