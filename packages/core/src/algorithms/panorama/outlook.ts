/** How long a label would have room in each row, if all the others kept theirs. */
import { clamp } from '../../geometry/mercator.ts';

/** Seconds ahead at which to look. Beyond a minute, too many targets have turned. */
const LOOKS_S = [0, 0.5, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30, 40, 50, 60];

export interface MovingSite {
  /** Pixels. On a ring, from zero up to its length. */
  x: number;
  /** Where it is so many seconds later, or undefined if that is off screen. */
  xIn: (seconds: number) => number | undefined;
  w: number;
}

/** A site, and the row of its label unless that is hidden. */
export interface Tenant<Of extends MovingSite = MovingSite> {
  site: Of;
  row: number | undefined;
}

type Leader = { tenant: number; x: number; w: number; row: number | undefined };

/** By tenant and row: the seconds until it first has no room there on screen, or Infinity. */
export function lifetimesOf(tenants: readonly Tenant[], rows: number, period: number | undefined): number[][] {
  const lifetimes = tenants.map(() => Array<number>(rows).fill(Infinity));
  for (const seconds of LOOKS_S) {
    const leaders: Leader[] = [];
    tenants.forEach(({ site, row }, tenant) => {
      const x = site.xIn(seconds);
      if (x !== undefined) leaders.push({ tenant, x, w: site.w, row });
    });
    leaders.sort((a, b) => a.x - b.x);
    const left = roomBefore(leaders, 1, rows, period);
    const right = roomBefore(leaders.toReversed(), -1, rows, period).reverse();
    leaders.forEach(({ tenant, w }, i) => {
      // A leader has to get through every row beneath its own.
      for (let row = 0, isClear = true; row < rows; row++) {
        isClear &&= left[i][row] >= 0 && right[i][row] >= 0;
        if (isClear && left[i][row] + right[i][row] >= w) continue;
        lifetimes[tenant][row] = Math.min(lifetimes[tenant][row], seconds);
      }
    });
  }
  return lifetimes;
}

/** By leader and row: how far back the row is free, with all earlier labels pushed back. */
function roomBefore(leaders: Leader[], direction: 1 | -1, rows: number, period: number | undefined): number[][] {
  const ends = Array<number>(rows).fill(-Infinity);
  const rooms: number[][] = [];
  for (const shift of period ? [-period, 0] : [0])
    leaders.forEach(({ x, w, row = rows }, i) => {
      const at = direction * x + shift;
      rooms[i] = ends.map((end) => at - end);
      if (row >= rows) return;
      ends.fill(at, 0, row);
      ends[row] = clamp(ends[row] + w, at, at + w);
    });
  return rooms;
}
