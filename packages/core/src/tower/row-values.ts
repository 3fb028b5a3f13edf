/** Values each label in each row for MaxWeight, with hysteresis and look-ahead so that labels seldom change rows. */
import { distanceOf } from '../algorithms/panorama/problem.ts';
import { clamp } from '../geometry/mercator.ts';

/** A label that is already shown gains this share of its weight, as hysteresis against flicker. */
const SHOWN_BONUS = 0.4;
/** A change of row costs a fixed weight, plus a share of the label's own. */
const CHANGE = { weight: 0.05, share: 0.1 };
/** Each row higher costs this share of a label's weight, which favours short leaders. */
const ROW_COST = 1e-4;
/**
 * Of three close labels, the middle one must be above one of the others, which in one row it never is. So a neighbour
 * in the row costs this share of a change, which decays with its distance over this many label widths.
 */
const SHARED_ROW = { changes: 0.4, widths: 2 };
/** A predicted change of row is discounted exponentially, with this time constant in seconds. */
const DISCOUNT_S = 30;
/** A row that has room only if other labels move cannot be predicted, and is charged this share of a change. */
const UNPREDICTABLE_CHANGES = 0.3;
/** A label off screen keeps a small share of its value, so it displaces none on screen until it nears the edge. */
const OFF_SCREEN = { share: 0.03, enteringShare: 0.25, enteringS: 4 };

export interface LiveSite {
  id: string;
  /** The position is in pixels. On a ring it runs from zero up to the ring's length. */
  x: number;
  /** Predicts the position some seconds later, or returns undefined if the site is off screen then. */
  xIn: (seconds: number) => number | undefined;
  w: number;
  /** The weight is about 1 for a near target. */
  weight: number;
}

/** The row is undefined while the site's label is hidden. */
interface PlacedLabel {
  site: LiveSite;
  row: number | undefined;
}

export function onScreenShare({ xIn }: LiveSite): number {
  if (xIn(0) !== undefined) return 1;
  return xIn(OFF_SCREEN.enteringS) === undefined ? OFF_SCREEN.share : OFF_SCREEN.enteringShare;
}

/** Returns the value of each label in each row. */
export function rowValuesOf(labels: readonly PlacedLabel[], rows: number, period?: number): number[][] {
  return lifetimesOf(labels, rows, period).map((lifetimes, i) => {
    const { site, row: held } = labels[i];
    const predicted = lifetimes.map((time) => (time > 0 ? Math.exp(-time / DISCOUNT_S) : UNPREDICTABLE_CHANGES));
    // A hidden label is excused its best row's predicted change, so prediction picks its row but never keeps it hidden.
    const [bonus, excused] = held === undefined ? [0, Math.min(...predicted)] : [SHOWN_BONUS, 0];
    const share = onScreenShare(site);
    return neighboursOf(site, labels, rows, period).map((distance, row) => {
      const sharing = SHARED_ROW.changes * Math.exp(-distance / (SHARED_ROW.widths * site.w));
      const saved = (row === held ? 1 : excused - predicted[row]) - sharing;
      const shown = site.weight * (1 + bonus - ROW_COST * row);
      return share * (shown + saved * (CHANGE.weight + CHANGE.share * site.weight));
    });
  });
}

/** Returns, for each row, the distance to the nearest other site whose label is in that row. */
function neighboursOf(own: LiveSite, labels: readonly PlacedLabel[], rows: number, period?: number): number[] {
  const distances = Array<number>(rows).fill(Infinity);
  for (const { site, row = rows } of labels) {
    if (site === own || row >= rows) continue;
    distances[row] = Math.min(distances[row], distanceOf(site, own, period));
  }
  return distances;
}

/** Paths are sampled this many seconds ahead. Beyond a minute, too many targets have turned. */
const LOOK_AHEAD_S = [0, 0.5, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30, 40, 50, 60];

type Leader = { label: number; x: number; w: number; row: number | undefined };

/** Returns, by label and row, the seconds until the label has no room in that row, if all others keep their rows. */
export function lifetimesOf(labels: readonly PlacedLabel[], rows: number, period: number | undefined): number[][] {
  const lifetimes = labels.map(() => Array<number>(rows).fill(Infinity));
  for (const seconds of LOOK_AHEAD_S) {
    const leaders: Leader[] = [];
    labels.forEach(({ site, row }, label) => {
      const x = site.xIn(seconds);
      if (x !== undefined) leaders.push({ label, x, w: site.w, row });
    });
    leaders.sort((a, b) => a.x - b.x);
    const left = roomBefore(leaders, 1, rows, period);
    const right = roomBefore(leaders.toReversed(), -1, rows, period).reverse();
    leaders.forEach(({ label, w }, i) => {
      // A leader has to get through every row beneath its own.
      for (let row = 0, isClear = true; row < rows; row++) {
        isClear &&= left[i][row] >= 0 && right[i][row] >= 0;
        if (isClear && left[i][row] + right[i][row] >= w) continue;
        lifetimes[label][row] = Math.min(lifetimes[label][row], seconds);
      }
    });
  }
  return lifetimes;
}

/** Returns, by leader and row, the free length behind the leader when all earlier labels are pushed fully back. */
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
