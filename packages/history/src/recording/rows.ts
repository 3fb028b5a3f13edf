import { type OwnChanges, particularsOf, RECEPTION_FIELDS, type Report, validOwnChanges } from '@datablock/core';
import { type Block, parseStored } from './block.ts';
import { FIX_MASK, FLAG_COLUMNS, maskOf, NUMBER_COLUMNS, TEXT_COLUMNS } from './format.ts';

/** A row in the span is either kept as a report, or merged into its target's next report. Other rows stay 0. */
const [KEPT, MERGED] = [1, 2];
/** Reports are made about this many at a time, so that they die young and the caller can pause. */
const BATCH = 1000;
/** A reception describes only its own report, so it is never merged into the next. */
const RECEPTION_MASK = Object.values(RECEPTION_FIELDS).reduce((mask, { bit }) => mask | maskOf(bit), 0);

/** A target is wanted by its id, or because one of its fixes is in a place that the filter covers. */
export interface TargetFilter {
  has(id: string): boolean;
  covers?(lon: number, lat: number): boolean;
}

/** A selection has the reports later than `after` and no later than `until`. */
export interface Selection {
  after?: number;
  until?: number;
  /** A target's reports are merged as long as that leaves at most so many seconds between two of them. */
  spacing?: number;
  wanted?: TargetFilter;
}

export const reportsOf = (block: Block, selection?: Selection): Report[] =>
  ([] as Report[]).concat(...batchesOf(block, selection));

/** Yields a block's reports in time order. No batch is empty, and reports of the same time are in the same batch. */
export function* batchesOf(block: Block, selection: Selection = {}): Generator<Report[], void> {
  const { after = -Infinity, until = Infinity } = selection;
  const times = block.numbers[0];
  const { actions, targets, rows } = select(block, selection);
  const edits = block.edits.filter(({ time }) => time > after && time <= until).sort((a, b) => a.time - b.time);
  if (rows.length + edits.length === 0) return;
  const reportAt = reportMaker(block, actions);
  let [batch, edit] = [[] as Report[], 0];
  for (const row of rows.sort((a, b) => times[a] - times[b])) {
    while (edit < edits.length && edits[edit].time < times[row]) batch.push(edits[edit++]);
    if (batch.length >= BATCH && times[row] > batch[batch.length - 1].time) {
      yield batch;
      batch = [];
    }
    batch.push(reportAt(row, block.ids[targets[row]]));
  }
  yield batch.concat(edits.slice(edit));
}

function select(block: Block, { after = -Infinity, until = Infinity, spacing = 0, wanted }: Selection) {
  const { ids, counts, masks } = block;
  const [times, lats, lons] = block.numbers;
  const [actions, targets] = [new Uint8Array(masks.length), new Int32Array(masks.length)];
  const rows: number[] = [];
  function isCovered(from: number, to: number): boolean {
    if (!wanted?.covers) return false;
    const places = valueIndexesOf(block).numbers[1];
    for (let row = from; row < to; row++) {
      const place = places ? places[row] : row;
      if (masks[row] & FIX_MASK && wanted.covers(lons[place], lats[place])) return true;
    }
    return false;
  }
  for (let target = 0, first = 0; target < ids.length; first += counts[target++]) {
    let from = first;
    let to = first + counts[target];
    while (from < to && times[from] <= after) from++;
    while (from < to && times[to - 1] > until) to--;
    if (from === to || (wanted && !wanted.has(ids[target]) && !isCovered(from, to))) continue;
    for (let row = from; row < to; row++) actions[row] = KEPT;
    if (spacing > 0) downsample(block, from, to, spacing, actions);
    for (let row = from; row < to; row++) {
      if (actions[row] !== KEPT) continue;
      rows.push(row);
      targets[row] = target;
    }
  }
  return { actions, targets, rows };
}

/** Each column has, for each row, the index of its value. That is left out where it is the row itself, or always 0. */
interface ValueIndexes {
  numbers: (Int32Array | undefined)[];
  texts: (Int32Array | undefined)[];
}

const valueIndexes = new WeakMap<Block, ValueIndexes>();

function valueIndexesOf(block: Block): ValueIndexes {
  const { masks, numbers, texts } = block;
  function indexesOf(bits: number, runs?: Int32Array): Int32Array {
    const indexes = new Int32Array(masks.length);
    for (let row = 0, index = -1, left = 0; row < masks.length; row++) {
      if (!(masks[row] & bits)) continue;
      while (left === 0) left = runs ? (runs[++index] ?? -1) : (index++, 1);
      left--;
      indexes[row] = index;
    }
    return indexes;
  }
  const indexes = valueIndexes.get(block) ?? {
    numbers: numbers.map(({ length }, i) =>
      length === 0 || length === masks.length ? undefined : indexesOf(maskOf(NUMBER_COLUMNS[i].bit)),
    ),
    texts: texts.map(({ runs }, i) => (runs.length <= 1 ? undefined : indexesOf(maskOf(TEXT_COLUMNS[i].bit), runs))),
  };
  valueIndexes.set(block, indexes);
  return indexes;
}

/** Returns a function that makes the report of a kept row. A field that it lacks comes from the rows merged into it. */
function reportMaker(block: Block, actions: Uint8Array): (row: number, id: string) => Report {
  const { masks } = block;
  const indexes = valueIndexesOf(block);
  const numbers = NUMBER_COLUMNS.map(({ field, bit }, i) => ({
    field,
    bits: maskOf(bit),
    values: block.numbers[i],
    indexes: indexes.numbers[i],
  })).filter(({ values }) => values.length > 0);
  const texts = TEXT_COLUMNS.map(({ field, bit }, i) => ({
    field,
    bits: maskOf(bit),
    values: block.texts[i].values,
    indexes: indexes.texts[i],
    parsed: new Map<number, object | undefined>(),
  })).filter(({ values }) => values.length > 0);
  const flags = FLAG_COLUMNS.map(({ field, bit, falseBit }) => ({ field, bit, bits: maskOf(bit) | maskOf(falseBit) }));

  function latestWith(bits: number, row: number): number {
    while (!(masks[row] & bits)) row--;
    return row;
  }

  /** In a column of JSON each report may name other fields, so those of merged rows are gathered, and not just replaced. */
  function gather({ field, bits, values, indexes, parsed }: (typeof texts)[number], first: number, last: number) {
    let gathered: object | undefined;
    for (let row = first; row <= last; row++) {
      if (!(masks[row] & bits)) continue;
      const index = indexes ? indexes[row] : 0;
      if (!parsed.has(index)) {
        const stored = parseStored(values[index]);
        parsed.set(index, field === 'own' ? validOwnChanges(stored) : particularsOf(stored ?? {}));
      }
      const next = parsed.get(index);
      gathered = gathered && gathered !== next ? { ...gathered, ...next } : next;
    }
    return gathered;
  }

  return (row, id) => {
    const report: Record<string, unknown> = { id };
    let mask = masks[row];
    let first = row;
    while (first > 0 && actions[first - 1] === MERGED) mask |= masks[--first] & ~RECEPTION_MASK;
    for (const { field, bits, values, indexes } of numbers) {
      if (!(mask & bits)) continue;
      const at = latestWith(bits, row);
      report[field] = values[indexes ? indexes[at] : at];
    }
    for (const column of texts) {
      const { field, bits, values, indexes } = column;
      if (!(mask & bits)) continue;
      if (field === 'particulars') Object.assign(report, gather(column, first, row));
      else if (field !== 'own') report[field] = values[indexes ? indexes[latestWith(bits, row)] : 0];
      else {
        const own = gather(column, first, row) as OwnChanges | undefined;
        if (own) report.own = own;
      }
    }
    for (const { field, bit, bits } of flags)
      if (mask & bits) report[field] = (masks[latestWith(bits, row)] & (1 << bit)) !== 0;
    return report as unknown as Report;
  };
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
