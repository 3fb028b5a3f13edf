import { panoramaFaults } from './validate.ts';

/**
 * Calls `visit` with every valid labeling whose left edges are multiples of `step`, with null for each label
 * left out. Where all lengths are such multiples, any choice of rows that is possible at all is possible so.
 * `worthGoingOn` may cut the search short, given the labels so far.
 */
function everyLabeling(sites, options, rows: number[], step, worthGoingOn, visit) {
  const mayLeaveOut = options.rows !== undefined && !options.shortestLeaders;
  const extend = (labels) => {
    if (!worthGoingOn(labels)) return;
    const site = sites[labels.length];
    if (!site) return visit(labels);
    const placed = labels.filter(Boolean);
    for (const x of [site.x, ...(site.alternatives ?? [])]) {
      if (placed.some((other) => other.home !== site.x && (other.home - site.x) * (other.x - x) <= 0)) continue;
      for (const row of rows) {
        for (let left = x - site.w; left <= x; left += step) {
          const label = { home: site.x, x, w: site.w, row, left };
          const isValid = (pair) => panoramaFaults(pair, options).length === 0;
          if (isValid([label]) && placed.every((other) => isValid([label, other]))) extend([...labels, label]);
        }
      }
    }
    if (mayLeaveOut && !site.elite) extend([...labels, null]);
  };
  extend([]);
}

/** The cost is the rows, the leader length or the weight left out. It never falls as labels are added. */
export function costOf(sites, options, labels): number {
  if (options.shortestLeaders) return labels.reduce((sum, { row }) => sum + (row < 0 ? -row : row + 1), 0);
  if (options.rows !== undefined)
    return labels.reduce((sum, label, i) => sum + (label ? 0 : (sites[i].weight ?? 1)), 0);
  const rows = labels.map(({ row }) => row);
  return Math.max(-1, ...rows) + 1 - Math.min(0, ...rows);
}

/** Returns the optimal cost, or Infinity if there is no solution. All lengths must be whole numbers. */
export function leastCost(sites, options): number {
  const count = (most) => Array.from({ length: Math.min(most, sites.length) }, (_, row) => row);
  const rows = [...count(options.rows ?? Infinity), ...count(options.rowsBelow ?? 0).map((row) => -1 - row)];
  let least = Infinity;
  const cost = (labels) => costOf(sites, options, labels);
  everyLabeling(
    sites,
    options,
    rows,
    1,
    (labels) => cost(labels) < least,
    (labels) => (least = cost(labels)),
  );
  return least;
}

export const offCentre = (labels) => labels.reduce((sum, { x, w, left }) => sum + Math.abs(left + w / 2 - x), 0);

/** Returns the least total distance from centre that these labels can have in their rows. All x must differ. */
export function leastOffCentre(placed, options): number {
  let least = Infinity;
  const isPromising = (labels) => labels.every(({ row }, i) => row === placed[i].row) && offCentre(labels) < least;
  const rows = [...new Set<number>(placed.map(({ row }) => row))];
  everyLabeling(
    placed,
    { ...options, rows: undefined },
    rows,
    0.5,
    isPromising,
    (labels) => (least = offCentre(labels)),
  );
  return least;
}
