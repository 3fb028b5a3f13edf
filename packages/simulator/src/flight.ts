/** Plans a flight's altitude and speed along its route, in metres and seconds. There is no wind. */
import { clamp, FOOT, KNOT, rangeAndBearing } from '@datablock/core';
import type { AircraftClass } from './aircraft-types.ts';
import type { SimAirport } from './airports.ts';
import { type Random, randomInt, uniform } from './random.ts';
import { planRoute } from './route.ts';
import { speedProfile, speedWithin, type Trajectory } from './trajectory.ts';

/** An aircraft speeds up and brakes on the runway at this many metres a second squared. */
const ROLL_ACCELERATION = 1.7;
/** Speed rises by this many metres a second with each metre after lift-off, and falls so on the approach. */
const SPEED_GRADIENT = 0.0025;
/** The last so many metres of the approach are flown at landing speed. */
const STABLE_APPROACH = 7000;
/** True airspeed rises with altitude, from about 250 knots indicated below 10,000 feet up to the cruise. */
const SPEED_BY_ALTITUDE = [
  [0, 230 * KNOT],
  [10_000 * FOOT, 285 * KNOT],
  [15_000 * FOOT, 360 * KNOT],
  [33_000 * FOOT, 500 * KNOT],
];
/** The climb starts at this gradient and flattens towards the ceiling. The descent is at three degrees. */
const CLIMB_GRADIENT = 0.1;
const DESCENT_GRADIENT = 0.0524;
/** At least this share of a route is level, at one of this many of the highest levels that fit. */
const MIN_CRUISE_SHARE = 0.2;
const LEVEL_CHOICES = 4;
/** Each flight cruises up to this share faster or slower than its class. */
const SPEED_SPREAD = 0.04;
const HOLD_SHARE = 0.15;
const MAX_HOLD_LAPS = 2;
const HOLD_SPEED = 240 * KNOT;
/** The highest hold, and the start of the final approach, are this high above the runway. */
const HOLD_HEIGHT = 10_000 * FOOT;
const APPROACH_HEIGHT = 3500 * FOOT;
/** The aircraft stands this long on the runway at each end, so that it is seen at rest. */
const STANDING_S = 15;

const THOUSAND_FEET = 1000 * FOOT;
const levelBelow = (altitude: number) => Math.floor(altitude / THOUSAND_FEET) * THOUSAND_FEET;

export function speedAtAltitude(altitude: number): number {
  return SPEED_BY_ALTITUDE.slice(1).reduce((speed, [top, topSpeed], i) => {
    const [bottom, bottomSpeed] = SPEED_BY_ALTITUDE[i];
    return speed + (topSpeed - bottomSpeed) * clamp((altitude - bottom) / (top - bottom), 0, 1);
  }, SPEED_BY_ALTITUDE[0][1]);
}

/** By the semicircular rule (ICAO Annex 2, appendix 3), eastbound flights cruise at odd thousands of feet. */
function cruisingLevel(from: SimAirport, to: SimAirport, highest: number, random: Random): number {
  const parity = rangeAndBearing(from.position, to.position).bearing < 180 ? 1 : 0;
  const top = Math.floor(highest / THOUSAND_FEET + 1e-9);
  return (top - ((top + parity) % 2) - 2 * randomInt(random, LEVEL_CHOICES)) * THOUSAND_FEET;
}

export function planFlight(from: SimAirport, to: SimAirport, performance: AircraftClass, random: Random): Trajectory {
  const { runwaySpeed, ceiling, maxLevelFt } = performance;
  const { track, hold } = planRoute(from, to, random() < HOLD_SHARE ? 1 + randomInt(random, MAX_HOLD_LAPS) : 0, random);
  const roll = runwaySpeed ** 2 / (2 * ROLL_ACCELERATION);

  // The climb and descent profiles bound the aircraft's altitude at each distance along its route.
  const glide = (distance: number) => to.elevation + DESCENT_GRADIENT * Math.max(track.length - roll - distance, 0);
  const holdLevel = levelBelow(Math.min(glide(hold?.to ?? 0), to.elevation + HOLD_HEIGHT));
  const climb = (distance: number) =>
    from.elevation - ceiling * Math.expm1((-CLIMB_GRADIENT * Math.max(distance - roll, 0)) / ceiling);
  const descent = (distance: number) =>
    Math.min(glide(distance), hold ? holdLevel + DESCENT_GRADIENT * Math.max(hold.from - distance, 0) : Infinity);

  let highest = 0;
  for (let share = 0; share < 1; share += 0.01) {
    const fits = Math.min(climb(share * track.length), descent((share + MIN_CRUISE_SHARE) * track.length));
    highest = clamp(fits, highest, maxLevelFt * FOOT);
  }
  const level = cruisingLevel(from, to, highest, random);
  const cruiseSpeed = performance.cruiseSpeed * uniform(random, 1 - SPEED_SPREAD, 1 + SPEED_SPREAD);

  const altitudeAt = (distance: number) => Math.min(climb(distance), level, descent(distance));

  function selectedAt(distance: number) {
    if (descent(distance) >= Math.min(climb(distance), level)) return level;
    return hold && distance < hold.to ? Math.min(holdLevel, level) : levelBelow(to.elevation + APPROACH_HEIGHT);
  }

  const profile = speedProfile(track.length, (distance) => {
    const left = track.length - distance;
    if (Math.min(distance, left) < roll) return speedWithin(Math.min(distance, left), ROLL_ACCELERATION);
    return Math.min(
      runwaySpeed + SPEED_GRADIENT * (distance - roll),
      runwaySpeed + SPEED_GRADIENT * Math.max(left - STABLE_APPROACH, 0),
      hold ? HOLD_SPEED + SPEED_GRADIENT * Math.max(hold.from - distance, 0) : Infinity,
      speedAtAltitude(altitudeAt(distance)),
      cruiseSpeed,
    );
  });

  return {
    duration: profile.duration + 2 * STANDING_S,
    at(elapsed) {
      const { distance, speed } = profile.at(Math.max(elapsed - STANDING_S, 0));
      const { lon, lat, course } = track.at(distance);
      const altitude = altitudeAt(distance);
      const verticalRate = (altitudeAt(distance + 1) - altitude) * speed;
      const onGround = distance < roll || distance > track.length - roll;
      return { lon, lat, course, speed, altitude, verticalRate, selectedAltitude: selectedAt(distance), onGround };
    },
  };
}
