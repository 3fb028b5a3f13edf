/** Flights that repeat, with as many under way as were asked for. */
import { type Identity, rangeAndBearing } from '@datablock/core';
import { FLEET } from './aircraft-types.ts';
import { AIRPORTS } from './airports.ts';
import { createAirspace } from './airspace.ts';
import { below, pick, type Random } from './chance.ts';
import { planFlight } from './flight.ts';
import type { Journey, Service } from './journey.ts';

/** Longer than any flight, so that an aircraft is forgotten at its destination before it starts again. */
const PERIOD_S = 3 * 3600;
/** Up to this many aircraft are kept apart. Any more fly the same flights at other times, which is cheap. */
const MAX_SEPARATED = 300;
/** The start times that are tried for a flight before it is given up. */
const START_TRIES = 8;
/** No airline's designator has four letters. */
const CALLSIGNS = 'LARK WREN KITE TERN IBIS SWAN DOVE ROOK GULL HAWK SKUA TEAL CROW COOT RUFF LOON'.split(' ');

interface Flight {
  details: Omit<Identity, 'id'>;
  journey: Journey;
}

function inventFlight(random: Random): Flight {
  const performance = pick(random, FLEET);
  const from = pick(random, AIRPORTS);
  const inRange = AIRPORTS.filter(({ position }) => {
    const { range } = rangeAndBearing(from.position, position);
    return range >= performance.shortestRoute && range <= performance.longestRoute;
  });
  const to = pick(random, inRange);
  const { designators, category } = performance;
  return {
    details: { type: pick(random, designators), category, origin: from.code, destination: to.code },
    journey: planFlight(from, to, performance, random),
  };
}

/** From 1001 to 6777 and never ending in 00, which leaves out the codes for emergencies and for uncontrolled flight. */
const squawk = (random: Random) => ((8 + below(random, 48)) * 64 + 1 + below(random, 63)).toString(8);

/** A different one for each index. The factor shares none with 90, so it only shuffles the two-digit numbers. */
function callsign(index: number): string {
  const [bird, serial] = [index % CALLSIGNS.length, Math.floor(index / CALLSIGNS.length)];
  return CALLSIGNS[bird] + (10 + (serial < 90 ? (serial * 37 + bird * 23) % 90 : serial));
}

export function scheduleFlights(aircraft: number, random: Random): Service[] {
  const services: Service[] = [];
  let underWay = 0;
  function add({ details, journey }: Flight, start: number) {
    const name = callsign(services.length);
    const id = `sim-${name.toLowerCase()}`;
    const identity: Identity = { id, kind: 'aircraft', name, squawk: squawk(random), ...details };
    services.push({ identity, journey, start, period: PERIOD_S });
    underWay += journey.duration / PERIOD_S;
  }

  const airspace = createAirspace(PERIOD_S);
  const flights: Flight[] = [];
  while (underWay < Math.min(aircraft, MAX_SEPARATED)) {
    const flight = inventFlight(random);
    const starts = Array.from({ length: START_TRIES }, () => below(random, PERIOD_S));
    const start = airspace.book(flight.journey, starts);
    if (start === undefined) continue;
    flights.push(flight);
    add(flight, start);
  }
  while (underWay < aircraft) add(pick(random, flights), below(random, PERIOD_S));
  return services;
}
