/** Builds a repeating timetable of flights, with as many under way on average as were asked for. */
import { type Identity, rangeAndBearing } from '@datablock/core';
import { FLEET } from './aircraft-types.ts';
import { AIRPORTS } from './airports.ts';
import { createAirspace } from './airspace.ts';
import { planFlight } from './flight.ts';
import { pick, type Random, randomInt } from './random.ts';
import type { ScheduledTarget, Trajectory } from './trajectory.ts';

/** The period is longer than any flight, so that an aircraft's track expires before it starts again. */
const PERIOD_S = 3 * 3600;
/** Up to this many aircraft are kept apart. Any more fly the same flights at other times, which is cheap. */
const MAX_SEPARATED = 300;
/** A flight is dropped if none of this many random start times keeps it separated. */
const START_TRIES = 8;
/** No airline's designator has four letters, so these callsigns cannot be taken for real ones. */
const CALLSIGNS = 'LARK WREN KITE TERN IBIS SWAN DOVE ROOK GULL HAWK SKUA TEAL CROW COOT RUFF LOON'.split(' ');

interface Flight {
  details: Omit<Identity, 'id'>;
  trajectory: Trajectory;
}

function randomFlight(random: Random): Flight {
  const performance = pick(random, FLEET);
  const from = pick(random, AIRPORTS);
  const inRange = AIRPORTS.filter(({ position }) => {
    const { range } = rangeAndBearing(from.position, position);
    return range >= performance.minRange && range <= performance.maxRange;
  });
  const to = pick(random, inRange);
  const { designators, category } = performance;
  return {
    details: { type: pick(random, designators), category, origin: from.code, destination: to.code },
    trajectory: planFlight(from, to, performance, random),
  };
}

/** Squawks run from 1001 to 6777 and never end in 00, so none means an emergency or an uncontrolled flight. */
const squawk = (random: Random) => ((8 + randomInt(random, 48)) * 64 + 1 + randomInt(random, 63)).toString(8);

/** Each index gets its own callsign. As 37 is coprime to 90, the product only shuffles the two-digit numbers. */
function callsign(index: number): string {
  const [bird, serial] = [index % CALLSIGNS.length, Math.floor(index / CALLSIGNS.length)];
  return CALLSIGNS[bird] + (10 + (serial < 90 ? (serial * 37 + bird * 23) % 90 : serial));
}

export function scheduleFlights(aircraft: number, random: Random): ScheduledTarget[] {
  const targets: ScheduledTarget[] = [];
  let underWay = 0;
  function add({ details, trajectory }: Flight, start: number) {
    const name = callsign(targets.length);
    const id = `sim-${name.toLowerCase()}`;
    const identity: Identity = { id, kind: 'aircraft', name, squawk: squawk(random), ...details };
    targets.push({ identity, trajectory, start, period: PERIOD_S });
    underWay += trajectory.duration / PERIOD_S;
  }

  const airspace = createAirspace(PERIOD_S);
  const flights: Flight[] = [];
  while (underWay < Math.min(aircraft, MAX_SEPARATED)) {
    const flight = randomFlight(random);
    const starts = Array.from({ length: START_TRIES }, () => randomInt(random, PERIOD_S));
    const start = airspace.book(flight.trajectory, starts);
    if (start === undefined) continue;
    flights.push(flight);
    add(flight, start);
  }
  while (underWay < aircraft) add(pick(random, flights), randomInt(random, PERIOD_S));
  return targets;
}
