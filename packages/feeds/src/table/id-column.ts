import type { Kind } from '@datablock/core';
import { mmsiId } from '../values/ais-codes.ts';
import { cellNumber, cellText, finiteQuantile } from '../values/cells.ts';
import { dialectOf, type TableColumn } from './columns.ts';
import { countDistinct, type TableSample } from './sample.ts';
import { between, jumpShare, type SamplePoint, stepsOf, tracksOf } from './tracks.ts';

/** With fewer rows than this, consecutive ids are row numbers only if the positions follow on closely. */
const MIN_COUNTER_ROWS = 20;
const MIN_TRACK_STEPS = 4;
/** Real tracks have a few outliers. With more than the second share of jumps, several targets are under one id. */
const FEW_JUMPS = 0.02;
const MANY_JUMPS = 0.25;
/** A leap from one track to the next is this many times longer than most steps. */
const LEAP_RATIO = 10;
/** This many columns that are not named as ids are tried. */
const MAX_UNNAMED = 40;
const CHANGE = '--columns id=NAME changes that';

/** Ids are normalised to the spelling of radio feeds, so that one target merges across inputs and spreadsheets. */
export function idNormaliser(column?: TableColumn): (id: string) => string {
  if (column?.key === 'mmsi') return normaliseMmsi;
  if (!/^(icao.*|hex.*|modes)$/.test(column?.key ?? '')) return (id) => id;
  return (id) => (/^~?[\da-f]{6}$/i.test(id) ? id.toLowerCase() : id);
}

function normaliseMmsi(text: string): string {
  if (text.length === 9 && !text.includes('.') && !text.includes(',')) return text;
  const mmsi = cellNumber(text);
  return Number.isInteger(mmsi) && mmsi >= 1e6 && mmsi < 1e9 ? mmsiId(mmsi) : text;
}

/** A grouping is what the sample's tracks would be with one column as their id, or with none. */
interface Grouping {
  column?: TableColumn;
  targets: number;
  jumps: number;
}

/** The id column is the likeliest by name that makes believable tracks. A table that holds a single track has none. */
export function inferIdColumn(sample: TableSample, points: SamplePoint[], kind?: Kind): TableColumn | undefined {
  const { columns, context, rows } = sample;
  const ids = columns.candidates('id');
  if (columns.isChosen('id') || columns.isNative) return ids.at(0);
  const stated = dialectOf(columns)?.id;
  if (stated) return columns.withKey(stated);

  const named = [...ids, ...columns.candidates('name'), ...columns.candidates('registration')]
    .filter((column) => sample.texts(column).filter(Boolean).length >= rows.length / 2)
    .sort((a, b) => +a.aside - +b.aside);
  const likeliest = named.at(0);
  const { column: id, jumps } = sample.isRead('time')
    ? bestGrouping(sample, points, named, kind)
    : untimedGrouping(sample, points, likeliest, kind);

  const choice = id
    ? `targets are told apart by ${id.label}`
    : 'no column tells targets apart, so all rows are one target';
  const steps = rows.length - (id ? countDistinct(sample.texts(id)) : 1);
  if (jumps > MANY_JUMPS && steps >= MIN_TRACK_STEPS && countDistinct(points.map(({ lat, lon }) => lat + lon)) > 1)
    sample.doubt(`${choice}, but the positions jump about; ${CHANGE}`);
  else if (id && likeliest && id !== likeliest) {
    const fault = countDistinct(sample.texts(likeliest)) === rows.length ? 'differs in every row' : 'mixes them up';
    context.notice(`${choice}, as ${likeliest.label} ${fault}; ${CHANGE}`);
  } else if (
    !id?.known ||
    id !== likeliest ||
    (isVague(id) && sample.isCounter(id) && countDistinct(points.map(({ time }) => time)) > 1) ||
    named.some((other) => other !== id && ids.includes(other) && other.key !== 'imo')
  ) {
    context.notice(`${choice}; ${CHANGE}`);
  }
  return id;
}

/** A vague name, such as `id` or `event_id`, may as well identify a row as a target. */
const isVague = ({ known, key }: TableColumn) => !known || /^((u|uu|object)?id|name|label)$/.test(key);

function bestGrouping(sample: TableSample, points: SamplePoint[], named: TableColumn[], kind?: Kind): Grouping {
  const rows = points.length;
  const groupBy = (column?: TableColumn): Grouping => {
    const ids = column && sample.texts(column);
    return { column, targets: ids ? countDistinct(ids) : 1, jumps: jumpShare(tracksOf(points, ids), kind) };
  };
  const isPerRow = ({ column, targets }: Grouping) => !!column && isVague(column) && rows > 1 && targets === rows;
  const groupings = named.slice(0, MAX_UNNAMED).map(groupBy);
  const perRow = groupings.find(isPerRow);
  // Beside an id that differs in every row, another must recur often to show that the rows are not a snapshot.
  const recurring = groupings.filter(
    (one) => !isPerRow(one) && (one === groupings[0] || !isPerRow(groupings[0]) || one.targets <= rows * 0.75),
  );
  const best = leastJumpy(recurring).at(0);
  if (best && best.jumps <= (perRow ? MANY_JUMPS / 2 : MANY_JUMPS)) return best;

  const whole = groupBy();
  const isWholeBetter = whole.jumps <= MANY_JUMPS && whole.jumps <= (best?.jumps ?? 1) / 4;
  if (isWholeBetter && (!perRow || isOneTrack(sample, points, perRow, whole))) return whole;

  const labels = labelColumns(sample, named).map(groupBy);
  const unnamed = leastJumpy(labels.filter(({ targets }) => targets <= rows / 2))
    .sort((a, b) => a.targets - b.targets)
    .at(0);
  if (unnamed && unnamed.jumps <= Math.min(MANY_JUMPS, (best ?? whole).jumps / 4) && whole.jumps > MANY_JUMPS)
    return unnamed;
  if (perRow && !(best && best.jumps < 2 * MANY_JUMPS)) return perRow;
  // Rows that share their times and are far apart are a snapshot, so a column that differs in each is their id.
  const isSnapshot =
    (best ?? whole).jumps > 2 * MANY_JUMPS && countDistinct(points.map(({ time }) => time)) <= rows / 2;
  const isId = ({ column, targets }: Grouping) => targets === rows && !(best && column && sample.isCounter(column));
  return (isSnapshot ? labels.find(isId) : undefined) ?? best ?? whole;
}

/** Groupings that are about as good as the best keep their order. */
function leastJumpy(groupings: Grouping[]): Grouping[] {
  const least = Math.min(...groupings.map(({ jumps }) => jumps));
  return groupings.filter(({ jumps }) => jumps <= FEW_JUMPS + 3 * least);
}

/** Rows that each have an id of their own are still one track if each follows on from the last. */
function isOneTrack(sample: TableSample, points: SamplePoint[], { column }: Grouping, whole: Grouping): boolean {
  if (column && sample.isCounter(column) && points.length >= MIN_COUNTER_ROWS) return true;
  const steps = stepsOf(tracksOf(points));
  const inOrder = points.every(({ time }, i) => i === 0 || !(time < points[i - 1].time));
  const followsOn = steps.length >= Math.max(MIN_TRACK_STEPS, points.length * 0.75) && steps.some(({ speed }) => speed);
  return inOrder && followsOn && whole.jumps <= FEW_JUMPS;
}

/** Without times, the rows are tracks one after another, or else a single track, or else a list of places. */
function untimedGrouping(sample: TableSample, points: SamplePoint[], likeliest?: TableColumn, kind?: Kind) {
  const column = likeliest ?? runColumn(sample, points);
  if (column) return { column, jumps: 0 };
  const jumps = jumpShare(tracksOf(points.map((point, time) => ({ ...point, time }))), kind);
  const names = jumps > MANY_JUMPS ? placeNameColumn(sample) : undefined;
  return { column: names, jumps: names ? 0 : jumps };
}

/** A list of places has a column of words that differs in every row, or nearly. */
const placeNameColumn = (sample: TableSample) =>
  labelColumns(sample, []).find(
    (column) =>
      sample.share((row) => /\p{L}/u.test(cellText(row[column.index]))) > 0.5 &&
      countDistinct(sample.texts(column)) >= 0.9 * sample.rows.length,
  );

/** Without times, a column is an id if each of its values has one run of rows, and the positions leap between runs. */
function runColumn(sample: TableSample, points: SamplePoint[]): TableColumn | undefined {
  const ranges = points.map((point, i) => (i === 0 ? NaN : between(points[i - 1], point).range));
  return labelColumns(sample, []).find((column) => {
    const ids = sample.texts(column);
    const leaps = ranges.filter((_, i) => i > 0 && ids[i] !== ids[i - 1]);
    const isInRuns = leaps.length + 1 === countDistinct(ids) && leaps.length < ids.length / MIN_TRACK_STEPS;
    return isInRuns && finiteQuantile(leaps, 0.5) > LEAP_RATIO * finiteQuantile(ranges, 0.75);
  });
}

/** A label is a word or a whole number, in a column that is not a time, a position or a measurement. */
function labelColumns(sample: TableSample, named: TableColumn[]): TableColumn[] {
  const free = sample.columns.free();
  const isLabel = (column: TableColumn) =>
    (free.includes(column) || column.field === 'type') &&
    sample.fieldsOf(column).length === 0 &&
    sample.share((row) => row[column.index] !== undefined && row[column.index] !== '') > 0.9 &&
    sample.texts(column).every((text) => /\p{L}|^[^.,]*$/u.test(text));
  return sample.columns.all.filter((column) => !named.includes(column) && isLabel(column)).slice(0, MAX_UNNAMED);
}
