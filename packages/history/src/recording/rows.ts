import type { Report } from '@datablock/core';
import type { Block } from './block.ts';
import { FIX_MASK, FLAGS, NUMBER_COLUMNS, TEXT_COLUMNS } from './format.ts';

/** What becomes of a row: it is left out, it is a report, or what it says is added to the target's next report. */
const [OUTSIDE, KEPT, MERGED] = [0, 1, 2];

/**
 * The block's reports later than `after` and no later than `until`, in time order. With a `spacing`, a target's reports
 * are merged as long as that leaves no more seconds between two of them.
 */
export function reportsOf(block: Block, after = -Infinity, until = Infinity, spacing = 0): Report[] {
  const { ids, counts, masks, numbers, texts } = block;
  const times = numbers[0];
  const fates = new Uint8Array(masks.length);
  const reports: Report[] = [];
  for (let target = 0, first = 0; target < ids.length; first += counts[target++]) {
    let [from, to] = [first, first + counts[target]];
    while (from < to && times[from] <= after) from++;
    while (from < to && times[to - 1] > until) to--;
    fates.fill(KEPT, from, to);
    if (spacing > 0) thin(block, from, to, spacing, fates);
    for (let row = from; row < to; row++) if (fates[row] === KEPT) reports.push({ id: ids[target], time: times[row] });
  }
  if (reports.length === 0) return reports;

  function fill(field: string, bits: number, valueAt: (index: number, row: number) => unknown) {
    let [latest, latestRow] = [-1, 0];
    for (let row = 0, index = 0, kept = 0; row < fates.length; row++) {
      if (masks[row] & bits) {
        if (fates[row] !== OUTSIDE) latest = index;
        latestRow = row;
        index++;
      }
      if (fates[row] !== KEPT) continue;
      if (latest >= 0) (reports[kept] as unknown as Record<string, unknown>)[field] = valueAt(latest, latestRow);
      latest = -1;
      kept++;
    }
  }

  NUMBER_COLUMNS.forEach(({ field, bit }, column) => {
    const values = numbers[column];
    if (field !== 'time' && values.length > 0) fill(field, 1 << bit, (index) => values[index]);
  });
  TEXT_COLUMNS.forEach(({ field, bit }, column) => {
    const { values, runs } = texts[column];
    let [run, runEnd] = [-1, 0];
    if (values.length > 0)
      fill(field, 1 << bit, (index) => {
        while (index >= runEnd) runEnd += runs[++run];
        return values[run];
      });
  });
  for (const { field, ifTrue, ifFalse } of FLAGS)
    fill(field, ifTrue | ifFalse, (_, row) => (masks[row] & ifTrue) !== 0);
  return reports.sort((a, b) => a.time - b.time);
}

/** Both ends of every silence stay, and the fix that follows too: a tracker judges by these whether a target is lost. */
function thin({ masks, numbers: [times] }: Block, from: number, to: number, spacing: number, fates: Uint8Array): void {
  let [keptFix, keptAny, lastFix, followsSilence] = [-Infinity, -Infinity, -Infinity, false];
  for (let row = from; row < to - 1; row++) {
    const isFix = masks[row] & FIX_MASK;
    let next = row + 1;
    if (isFix) while (next < to && !(masks[next] & FIX_MASK)) next++;
    const isNeeded = isFix
      ? next === to || times[next] - keptFix > spacing || followsSilence
      : times[next] - keptAny > spacing;
    if (!isNeeded) fates[row] = MERGED;
    else keptAny = times[row];
    if (!isFix) continue;
    if (isNeeded) keptFix = times[row];
    followsSilence = times[row] - lastFix > spacing;
    lastFix = times[row];
  }
}
