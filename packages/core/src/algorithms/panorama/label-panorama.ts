import {
  checkCount,
  checkFinite,
  checkFlag,
  checkList,
  checkNotNegative,
  checkObject,
  checkPositive,
  checkTimeLimit,
  checkWeight,
  malformed,
  tooLarge,
} from '../solver/input.ts';
import type { MilpGoal } from './milp.ts';
import type { Rules, Site } from './problem.ts';
import { DISTANCES, slide } from './slide.ts';
import { solve } from './solve.ts';

export interface PanoramaSite {
  /** Where the leader stands. */
  x: number;
  /** The label's width. */
  w: number;
  weight?: number;
  /** This label must show, whatever its weight. */
  elite?: boolean;
  /** Other values of x at which the leader may stand. Leaders keep the order of their sites' `x`. */
  alternatives?: readonly number[];
}

export interface PanoramaOptions {
  /** The most rows above the picture. Left out, every label shows, in the fewest rows. */
  rows?: number;
  /** The least distance from a label to the next in its row, and to a leader that passes it. */
  gap?: number;
  /** Labels stay between 0 and this. */
  width?: number;
  /** The picture is a ring, on which `width` is 0 again. */
  wrap?: boolean;
  /** The most rows below the picture. */
  rowsBelow?: number;
  /** Shows every label with the least total length of leaders, within `rows` if that is given. */
  shortestLeaders?: boolean;
  /** Seconds for each run of the solver, which `rowsBelow` needs: 30 by default. */
  timeLimit?: number;
}

export interface PanoramaLabel {
  /** From 0 up above the picture, and from -1 down below it. */
  row: number;
  /** On a ring too, the label spans its site's x as that was given. */
  left: number;
  /** Where the leader stands, for a site with alternatives. */
  x?: number;
}

export interface PanoramaLabeling {
  /** By site. */
  labels: (PanoramaLabel | null)[];
  /** How many rows hold a label. */
  rows: number;
  /** The weight of the labels that show. */
  value: number;
}

const MAX_ALTERNATIVES = 1000;

/** Labels in rows above a picture, on vertical leaders that cross no label: the best there is, and then centred. */
export async function labelPanorama(
  sites: readonly PanoramaSite[],
  options: PanoramaOptions = {},
): Promise<PanoramaLabeling> {
  const { rules, goal } = readOptions(options);
  const given = checkList(sites, 'sites', readSite);
  if (goal.below > 0 && given.some(({ xs }) => xs.length > 1))
    throw malformed('rowsBelow', '0 where sites have alternatives', goal.below);

  const { period } = rules;
  const indexed = given.map(({ xs, w, weight, elite }, index) => ({
    index,
    x: period ? (xs[0] - period * Math.floor(xs[0] / period)) % period : xs[0],
    w,
    weight,
    required: elite || goal.seek !== 'weight',
    offsets: xs.map((x) => x - xs[0]),
  }));
  const indices = new Map<Site, number>(indexed.map((site) => [site, site.index]));
  const seats = await solve(
    indexed.toSorted((a, b) => a.x - b.x),
    rules,
    goal,
  );
  if (!seats) {
    const which = goal.seek === 'weight' ? 'elite label' : 'label';
    const where = goal.above === Infinity ? 'any number of rows' : 'the given rows';
    throw new RangeError(`The instance has no solution: with this gap and width, not every ${which} fits in ${where}`);
  }

  const result: PanoramaLabeling = { labels: given.map(() => null), rows: 0, value: 0 };
  for (const isBelow of [false, true]) {
    const side = seats.filter(({ row }) => row < 0 === isBelow).map((seat) => ({ ...seat, row: Math.abs(seat.row) }));
    const used = [...new Set(side.map(({ row }) => row))].sort((a, b) => a - b);
    const centred = side.map(({ x, site }) => x - site.w / 2);
    slide(side, rules, centred, DISTANCES).forEach((left, i) => {
      const { site, spot, x } = side[i];
      const index = indices.get(site) as number;
      const { xs } = given[index];
      const row = used.indexOf(side[i].row);
      const label = { row: isBelow ? -1 - row : row, left: Math.min(left + (xs[spot] - x), xs[spot]) + 0 };
      result.labels[index] = xs.length > 1 ? { ...label, x: xs[spot] } : label;
    });
    result.rows += used.length;
  }
  result.value = given.reduce((sum, { weight }, i) => sum + (result.labels[i] ? weight : 0), 0);
  return result;
}

function readSite(value: unknown, name: string) {
  const { x, w, weight, elite, alternatives = [] } = checkObject(value, name);
  const xs = [checkFinite(x, `${name}.x`), ...checkList(alternatives, `${name}.alternatives`, checkFinite)];
  if (xs.length > MAX_ALTERNATIVES + 1) throw tooLarge('alternatives', `${name} has over ${MAX_ALTERNATIVES}`);
  const site = {
    xs,
    w: checkPositive(w, `${name}.w`),
    weight: checkWeight(weight, `${name}.weight`),
    elite: checkFlag(elite, `${name}.elite`),
  };
  for (const place of xs) checkFinite(Math.abs(place) + site.w, `the far edge of ${name}`);
  return site;
}

function readOptions(options: unknown): { rules: Rules; goal: MilpGoal } {
  const { rows, gap = 0, width, wrap, rowsBelow = 0, shortestLeaders, timeLimit } = checkObject(options, 'options');
  const isRing = checkFlag(wrap, 'wrap');
  if (isRing && width === undefined) throw malformed('width', 'given with wrap, as the length of the ring', width);
  const length = width === undefined ? undefined : checkPositive(width, 'width');
  return {
    rules: { gap: checkNotNegative(gap, 'gap'), ...(isRing ? { period: length } : { border: length }) },
    goal: {
      seek: checkFlag(shortestLeaders, 'shortestLeaders') ? 'leaders' : rows === undefined ? 'rows' : 'weight',
      above: rows === undefined ? Infinity : checkCount(rows, 'rows'),
      below: checkCount(rowsBelow, 'rowsBelow'),
      timeLimit: checkTimeLimit(timeLimit),
    },
  };
}
