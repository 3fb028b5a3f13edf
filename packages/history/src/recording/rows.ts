import { type OwnChanges, particularsOf, RECEPTION_FIELDS, type Report, validOwnChanges } from '@datablock/core';
import { type Block, parseStored } from './block.ts';
import { FIX_MASK, FLAG_COLUMNS, maskOf, NUMBER_COLUMNS, TEXT_COLUMNS } from './format.ts';

/** A row in the span is either kept as a report, or merged into its target's next report. Other rows stay 0. */
const [KEPT, MERGED] = [1, 2];

/**
 * Returns a block's reports later than `after` and no later than `until`, in time order. With a `spacing`, a target's
 * reports are merged as long as that leaves at most so many seconds between two of them.
 */
export function reportsOf(block: Block, after = -Infinity, until = Infinity, spacing = 0): Report[] {
  const { ids, counts, masks, numbers, texts } = block;
  const times = numbers[0];
  const actions = new Uint8Array(masks.length);
  const reports: Report[] = [];
  for (let target = 0, first = 0; target < ids.length; first += counts[target++]) {
    let [from, to] = [first, first + counts[target]];
    while (from < to && times[from] <= after) from++;
    while (from < to && times[to - 1] > until) to--;
    actions.fill(KEPT, from, to);
    if (spacing > 0) downsample(block, from, to, spacing, actions);
    for (let row = from; row < to; row++)
      if (actions[row] === KEPT) reports.push({ id: ids[target], time: times[row] });
  }
  const edits = block.edits.filter(({ time }) => time > after && time <= until);
  if (reports.length === 0) return edits.sort((a, b) => a.time - b.time);

  function fill(field: string, bits: number, valueAt: (index: number, row: number) => unknown) {
    // A reception describes only its own report, so it is never merged into the next.
    const merges = !(field in RECEPTION_FIELDS);
    let [latest, latestRow] = [-1, 0];
    for (let row = 0, index = 0, kept = 0; row < actions.length; row++) {
      if (masks[row] & bits) {
        if (actions[row] === KEPT || (merges && actions[row] === MERGED)) latest = index;
        latestRow = row;
        index++;
      }
      if (actions[row] !== KEPT) continue;
      if (latest >= 0) (reports[kept] as unknown as Record<string, unknown>)[field] = valueAt(latest, latestRow);
      latest = -1;
      kept++;
    }
  }

  /** In a column of JSON each report may name other fields, so those of merged rows are gathered, and not just replaced. */
  function fillJson(field: 'own' | 'particulars', bits: number, textAt: (index: number) => string) {
    const validOf = (stored: unknown) => (field === 'own' ? validOwnChanges(stored) : particularsOf(stored ?? {}));
    let text: string | undefined, parsed: object | undefined, gathered: object | undefined;
    for (let row = 0, index = -1, kept = 0; row < actions.length; row++) {
      if (masks[row] & bits) index++;
      if (masks[row] & bits && actions[row]) {
        const next = textAt(index);
        if (next !== text) parsed = validOf(parseStored((text = next)));
        gathered = gathered && gathered !== parsed ? { ...gathered, ...parsed } : parsed;
      }
      if (actions[row] !== KEPT) continue;
      if (gathered && field === 'own') reports[kept].own = gathered as OwnChanges;
      else if (gathered) Object.assign(reports[kept], gathered);
      gathered = undefined;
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
    function textAt(index: number): string {
      while (index >= runEnd) runEnd += runs[++run];
      return values[run];
    }
    if (values.length === 0) return;
    if (field === 'own' || field === 'particulars') fillJson(field, 1 << bit, textAt);
    else fill(field, 1 << bit, textAt);
  });
  for (const { field, bit, falseBit } of FLAG_COLUMNS)
    fill(field, maskOf(bit) | maskOf(falseBit), (_, row) => (masks[row] & (1 << bit)) !== 0);
  for (const edit of edits) reports.push(edit);
  return reports.sort((a, b) => a.time - b.time);
}

/** Downsampling keeps both ends of a silence and the next fix, by which the tracker judges whether a target was lost. */
function downsample(block: Block, from: number, to: number, spacing: number, actions: Uint8Array): void {
  const [masks, times] = [block.masks, block.numbers[0]];
  let [keptFix, keptAny, lastFix, followsSilence] = [-Infinity, -Infinity, -Infinity, false];
  for (let row = from; row < to - 1; row++) {
    const isFix = masks[row] & FIX_MASK;
    let next = row + 1;
    if (isFix) while (next < to && !(masks[next] & FIX_MASK)) next++;
    const isNeeded = isFix
      ? next === to || times[next] - keptFix > spacing || followsSilence
      : times[next] - keptAny > spacing;
    if (!isNeeded) actions[row] = MERGED;
    else keptAny = times[row];
    if (!isFix) continue;
    if (isNeeded) keptFix = times[row];
    followsSilence = times[row] - lastFix > spacing;
    lastFix = times[row];
  }
}
