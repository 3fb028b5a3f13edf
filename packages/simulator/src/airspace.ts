/** Who is where throughout a timetable that repeats, so that a new flight can be kept clear of the others. */
import { FOOT, metresPerUnit, NAUTICAL_MILE, toWorld } from '@datablock/core';
import type { Journey } from './journey.ts';

/** Flights are compared this often, and start on these ticks. */
const TICK_S = 40;
/** Radar separation. Levels 1,000 feet apart are clear of each other. */
const LATERAL_MINIMUM = 5 * NAUTICAL_MILE;
const VERTICAL_MINIMUM = 999 * FOOT;
/** Neighbours are looked up in this many strips of the world from pole to pole, each wider than any aircraft's room. */
const STRIPS = 200;

/** The room that an aircraft needs from one tick to the next: `radius` is in world units. */
interface Cylinder {
  x: number;
  y: number;
  radius: number;
  bottom: number;
  top: number;
}

function cylindersOf(journey: Journey): Cylinder[] {
  const cylinders: Cylinder[] = [];
  for (let elapsed = 0, from = journey.at(0); elapsed < journey.duration; elapsed += TICK_S) {
    const to = journey.at(elapsed + TICK_S);
    const [x, y] = toWorld((from.lon + to.lon) / 2, (from.lat + to.lat) / 2);
    const flown = Math.max(from.speed ?? 0, to.speed ?? 0) * TICK_S;
    cylinders.push({
      x,
      y,
      radius: (LATERAL_MINIMUM + flown) / 2 / metresPerUnit(y),
      bottom: Math.min(from.altitude ?? 0, to.altitude ?? 0) - VERTICAL_MINIMUM / 2,
      top: Math.max(from.altitude ?? 0, to.altitude ?? 0) + VERTICAL_MINIMUM / 2,
    });
    from = to;
  }
  return cylinders;
}

const meet = (a: Cylinder, b: Cylinder) =>
  (a.x - b.x) ** 2 + (a.y - b.y) ** 2 < (a.radius + b.radius) ** 2 && a.bottom < b.top && b.bottom < a.top;

export function createAirspace(period: number) {
  const booked = new Map<number, Cylinder[]>();

  /** Those booked at a tick in the strip that holds `x`. */
  function strip(tick: number, x: number): Cylinder[] {
    const key = (tick % (period / TICK_S)) * STRIPS + Math.floor(x * STRIPS);
    let cylinders = booked.get(key);
    if (!cylinders) booked.set(key, (cylinders = []));
    return cylinders;
  }

  function stripsUnder({ x, radius }: Cylinder, tick: number): Cylinder[][] {
    const [west, east] = [strip(tick, x - radius), strip(tick, x + radius)];
    return west === east ? [west] : [west, east];
  }

  const isClear = (own: Cylinder, tick: number) =>
    !stripsUnder(own, tick).some((others) => others.some((other) => meet(own, other)));

  return {
    /** Books the first of the start times at which the journey is clear of all others, if there is one. */
    book(journey: Journey, starts: number[]): number | undefined {
      const cylinders = cylindersOf(journey);
      const first = starts
        .map((start) => Math.floor(start / TICK_S))
        .find((tick) => cylinders.every((own, i) => isClear(own, tick + i)));
      if (first === undefined) return undefined;
      cylinders.forEach((own, i) => stripsUnder(own, first + i).forEach((others) => others.push(own)));
      return first * TICK_S;
    },
  };
}
