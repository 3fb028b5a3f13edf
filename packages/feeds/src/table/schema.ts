import { fieldsWhere, type Fix, FOOT, type Kind, REPORT_FIELDS } from '@datablock/core';
import type { ColumnField, DecodeContext } from '../decoder/format.ts';
import { abbreviateStatus, navStatusName, shipTypeName } from '../values/ais-codes.ts';
import { cellBoolean, cellNumber, cellText, type RowTime, type TableCell, type TableRow } from '../values/cells.ts';
import { type ColumnSet, dialectOf, type TableColumn } from './columns.ts';
import { idNormaliser, inferIdColumn } from './id-column.ts';
import { inferPosition } from './position-columns.ts';
import { inferUnits } from './unit-inference.ts';

const OPTIONAL_FIELDS = fieldsWhere(({ group }) => group !== 'key');
const KIND_WORDS: [Kind, RegExp][] = [
  ['aircraft', /^(aircraft|(air|aero)?plane|helicopter|glider|drone)$/i],
  ['vessel', /^(vessel|ship|boat|ferry)$/i],
  ['vehicle', /^(vehicle|car|bus|truck|van|tram|train)$/i],
];
/** MarineCadastre stored AIS's 12-bit course, in tenths of a degree, as a signed number. */
const COURSE_OVERFLOW = 4096;

/** Schema inference decides from a sample what each column means. The result turns a row into an unvalidated fix. */
export function inferSchema(columns: ColumnSet, sample: TableRow[], timeOf: RowTime, context: DecodeContext) {
  const find = (field: ColumnField, test: (cell: TableCell) => boolean = () => true) => {
    const candidates = columns
      .candidates(field)
      .filter((column) => column.key !== 'callsign' || field !== 'name' || !isShips);
    const holds = (column: TableColumn) =>
      sample.some((row) => cellText(row[column.index]) !== '' && test(row[column.index]));
    // A column that is empty in the sample may be filled further down.
    return candidates.find(holds) ?? candidates.find(({ index }) => sample.every((row) => cellText(row[index]) === ''));
  };
  const findNumber = (field: ColumnField) =>
    find(field, (cell) => Number.isFinite(cellNumber(cell, ',')) || isGround(cell));

  const kind = context.options.kind ?? columns.kind();
  const isShips = kind === 'vessel' && columns.candidates('name').length > 1;
  const position = inferPosition(columns, sample, context);
  const { isNative } = columns;
  const oneFlight = dialectOf(columns)?.oneFlight && context.options.columns?.id === undefined;
  const id = oneFlight ? undefined : inferIdColumn(columns, sample, timeOf, context);
  const at: Partial<Record<ColumnField, TableColumn>> = Object.fromEntries(
    OPTIONAL_FIELDS.map((field) => [field, 'units' in REPORT_FIELDS[field] ? findNumber(field) : find(field)]),
  );
  if (isShips) at.registration ??= columns.withKey('callsign');
  // A table with a heading but no course means the course by it, unless its targets are vessels.
  if (!at.course && kind !== 'vessel') [at.course, at.heading] = [at.heading, undefined];

  // In a table with decimal commas, 1.200 means 1200, unless other cells of its column use a decimal point.
  const groupMarkOf = ({ index }: TableColumn) => {
    if (!position.decimalComma) return ',';
    return sample.some((row) => /\.(?!\d{3}(?!\d))|^-?(0|\d{4,})\./.test(cellText(row[index]))) ? undefined : '.';
  };
  const groupMarks = new Map(columns.all.map((column) => [column, groupMarkOf(column)] as const));
  const text = (row: TableRow, column?: TableColumn) => column && cellText(row[column.index]);
  const number = (row: TableRow, column?: TableColumn) =>
    column ? cellNumber(row[column.index], groupMarks.get(column)) : NaN;
  const kinds = new Map<string | undefined, Kind | undefined>(KIND_WORDS.map(([name]) => [name, name]));
  const kindOf = (word?: string) => kinds.get(word) ?? KIND_WORDS.find(([, words]) => word && words.test(word))?.[0];
  const onlyId = (oneFlight && sample.map((row) => text(row, at.name)).find(Boolean)) || context.name;
  const normaliseId = idNormaliser(id);
  let units = { altitude: 1, speed: 1, verticalRate: 1 };

  function read(row: TableRow, time: number): Fix {
    const rowKind = kindOf(text(row, at.kind)) ?? kind;
    const coded = rowKind === 'vessel' && !isNative;
    const course = number(row, at.course);
    const altitude = number(row, at.altitude) * units.altitude;
    const grounded = oneFlight ? altitude === 0 : at.altitude && isGround(row[at.altitude.index]);
    const status = text(row, at.status);
    return {
      id: id ? normaliseId(cellText(row[id.index])) : onlyId,
      time,
      lat: position.lat(row),
      lon: position.lon(row),
      kind: rowKind,
      name: text(row, at.name),
      registration: text(row, at.registration),
      type: coded ? decodeName(text(row, at.type), shipTypeName) : text(row, at.type),
      category: text(row, at.category),
      origin: text(row, at.origin),
      destination: text(row, at.destination),
      squawk: text(row, at.squawk)?.replace(/\.0$/, ''),
      emergency: text(row, at.emergency)?.toLowerCase(),
      status: coded ? decodeName(status && abbreviateStatus(status), navStatusName) : isNative ? status : undefined,
      simulated: at.simulated && cellBoolean(row[at.simulated.index]),
      onGround: grounded || (at.onGround && cellBoolean(row[at.onGround.index])),
      altitude: grounded ? undefined : altitude,
      selectedAltitude: number(row, at.selectedAltitude) * (at.selectedAltitude?.unit === 'ft' ? FOOT : units.altitude),
      verticalRate: number(row, at.verticalRate) * units.verticalRate,
      speed: number(row, at.speed) * units.speed,
      course: course < 0 && at.course?.key === 'cog' ? (Math.round(course * 10) + COURSE_OVERFLOW) / 10 : course,
      heading: number(row, at.heading),
    };
  }

  const fixes = sample
    .map((row) => read(row, timeOf(row)))
    .filter((fix) => Number.isFinite(fix.time + fix.lat + fix.lon));
  units = inferUnits(at, columns, fixes, context);
  return read;
}

const isGround = (cell: TableCell) => cell === 'ground' || cell === 'GROUND' || cell === 'Ground';

const decodeName = (text: string | undefined, words: (code: number) => string | undefined) =>
  text && /^[\d.,]+$/.test(text) ? words(cellNumber(text)) : text;
