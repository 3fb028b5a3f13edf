// What the list of targets costs at each refresh, four times a second, with 10,000 simulated rows.
import { type DrawnTarget, seededRandom } from '@datablock/core';
import { type SortOrder, sortedRows } from '../apps/client/src/panels/search/rows.ts';
import { heapMb, note, time } from './kit/measure.ts';

const ROWS = 10_000;
/** The share of the altitudes that change between two refreshes. */
const CHANGING = 0.1;
const RUNS = 21;

const random = seededRandom(1);
const drawn = Array.from({ length: ROWS }, (_, i) => {
  const identity = { id: `t${i}`, name: (random() * 36 ** 7).toString(36).slice(0, 7).toUpperCase() };
  return { target: { identity, state: { altitude: random() * 12_000 } } } as DrawnTarget;
});

for (const column of ['name', 'altitude'] as const) {
  const order: SortOrder = { column, descending: false };
  const afresh = await time(() => sortedRows(drawn, order, []), RUNS);
  let rows = sortedRows(drawn, order, []);
  const refresh = await time(() => {
    for (const { target } of drawn)
      if (random() < CHANGING) target.state = { altitude: (target.state.altitude ?? 0) + (random() - 0.5) * 20 };
    rows = sortedRows(drawn, order, rows);
  }, RUNS);
  note(`by ${column}, ms to sort afresh`, afresh);
  note(`by ${column}, ms a refresh`, refresh);
  note(`by ${column}, refresh as a share of sorting afresh`, refresh.median / afresh.median);
}
note('heap, MB', heapMb());
