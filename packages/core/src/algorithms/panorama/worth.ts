/** What each label is worth in each row to a layout that should change seldom. */
import { lifetimesOf, type MovingSite, type Tenant } from './outlook.ts';
import { distanceOf } from './problem.ts';

/** What a label that shows is worth more, as a share of its weight. */
const SHOWN_BONUS = 0.4;
/** What a change of row costs: so much weight, and a share of the label's own. */
const CHANGE = { weight: 0.05, share: 0.1 };
/** Low rows are a little better, for their short leaders. */
const ROW_COST = 1e-4;
/**
 * Of three close labels, the middle one must be above one of the others, which in one row it never is. So a neighbour
 * in the row costs this share of a change, fading over so many widths of the label.
 */
const SHARED_ROW = { changes: 0.4, widths: 2 };
/** A change that is foreseen counts for less, fading over so many seconds. */
const FORESIGHT_S = 30;
/** A row that has room only if others move may or may not last. */
const UNFORESEEN_CHANGES = 0.3;
/** Off screen a label counts for so little that none on screen changes for it, until it is some seconds from entering. */
const OFF_SCREEN = { share: 0.03, enteringShare: 0.25, enteringS: 4 };

export interface ValuedSite extends MovingSite {
  /** About 1 for a near target. */
  weight: number;
}

export function attentionTo({ xIn }: MovingSite): number {
  if (xIn(0) !== undefined) return 1;
  return xIn(OFF_SCREEN.enteringS) === undefined ? OFF_SCREEN.share : OFF_SCREEN.enteringShare;
}

/** By tenant and row. */
export function worthsOf(tenants: readonly Tenant<ValuedSite>[], rows: number, period?: number): number[][] {
  return lifetimesOf(tenants, rows, period).map((lifetimes, i) => {
    const { site, row: held } = tenants[i];
    const foreseen = lifetimes.map((seconds) => (seconds > 0 ? Math.exp(-seconds / FORESIGHT_S) : UNFORESEEN_CHANGES));
    // What is foreseen chooses a new label's row, and does not keep it hidden.
    const [bonus, excused] = held === undefined ? [0, Math.min(...foreseen)] : [SHOWN_BONUS, 0];
    const attention = attentionTo(site);
    return neighboursOf(site, tenants, rows, period).map((distance, row) => {
      const sharing = SHARED_ROW.changes * Math.exp(-distance / (SHARED_ROW.widths * site.w));
      const saved = (row === held ? 1 : excused - foreseen[row]) - sharing;
      const shown = site.weight * (1 + bonus - ROW_COST * row);
      return attention * (shown + saved * (CHANGE.weight + CHANGE.share * site.weight));
    });
  });
}

/** By row, the distance to the nearest other site that has its label there. */
function neighboursOf(own: MovingSite, tenants: readonly Tenant[], rows: number, period?: number): number[] {
  const distances = Array<number>(rows).fill(Infinity);
  for (const { site, row = rows } of tenants) {
    if (site === own || row >= rows) continue;
    distances[row] = Math.min(distances[row], distanceOf(site, own, period));
  }
  return distances;
}
