/** Records where every flight of a repeating timetable is, so that a new flight can be separated from them. */
import { type Box, FOOT, GridIndex, metresPerUnit, NAUTICAL_MILE, toWorld } from '@datablock/core';
import type { Trajectory } from './trajectory.ts';

/** Flights are compared this often, and start on these ticks. */
const TICK_S = 40;
/** These are the minima of radar separation. Levels 1,000 feet apart are clear of each other. */
const LATERAL_MINIMUM = 5 * NAUTICAL_MILE;
const VERTICAL_MINIMUM = 999 * FOOT;
/** A cell of the index is this wide in world units, which is several times any cylinder's diameter. */
const CELL_SIZE = 1 / 100;

/** An aircraft's protected zone from one tick to the next is a cylinder. Its centre and radius are in world units. */
interface Cylinder {
  x: number;
  y: number;
  radius: number;
  bounds: Box;
  bottom: number;
  top: number;
}

function cylindersOf(trajectory: Trajectory): Cylinder[] {
  const cylinders: Cylinder[] = [];
  for (let elapsed = 0, from = trajectory.at(0); elapsed < trajectory.duration; elapsed += TICK_S) {
    const to = trajectory.at(elapsed + TICK_S);
    const [x, y] = toWorld((from.lon + to.lon) / 2, (from.lat + to.lat) / 2);
    const flown = Math.max(from.speed ?? 0, to.speed ?? 0) * TICK_S;
    const radius = (LATERAL_MINIMUM + flown) / 2 / metresPerUnit(y);
    cylinders.push({
      x,
      y,
      radius,
      bounds: { left: x - radius, top: y - radius, w: 2 * radius, h: 2 * radius },
      bottom: Math.min(from.altitude ?? 0, to.altitude ?? 0) - VERTICAL_MINIMUM / 2,
      top: Math.max(from.altitude ?? 0, to.altitude ?? 0) + VERTICAL_MINIMUM / 2,
    });
    from = to;
  }
  return cylinders;
}

const intersect = (a: Cylinder, b: Cylinder) =>
  (a.x - b.x) ** 2 + (a.y - b.y) ** 2 < (a.radius + b.radius) ** 2 && a.bottom < b.top && b.bottom < a.top;

export function createAirspace(period: number) {
  const grids = Array.from({ length: period / TICK_S }, () => new GridIndex<Cylinder>(CELL_SIZE));
  const gridAt = (tick: number) => grids[tick % grids.length];
  const isClear = (own: Cylinder, tick: number) => !gridAt(tick).some(own.bounds, (other) => intersect(own, other));

  return {
    /** Books and returns the first of the start times at which the flight is clear of all others, if there is one. */
    book(trajectory: Trajectory, starts: number[]): number | undefined {
      const cylinders = cylindersOf(trajectory);
      const first = starts
        .map((start) => Math.floor(start / TICK_S))
        .find((tick) => cylinders.every((own, i) => isClear(own, tick + i)));
      if (first === undefined) return undefined;
      cylinders.forEach((own, i) => gridAt(first + i).add(own.bounds, own));
      return first * TICK_S;
    },
  };
}
