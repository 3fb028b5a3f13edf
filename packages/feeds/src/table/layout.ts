import { type Fix, FOOT, type Kind } from '@datablock/core';
import { shipTypeInWords, shortStatus, statusInWords } from '../ais-words.ts';
import type { Context } from '../format.ts';
import { booleanIn, type Cell, numberIn, type Row, textOf } from './cells.ts';
import type { Column, ColumnField, Columns } from './columns.ts';
import { dialectOf } from './dialects.ts';
import { guessUnits } from './guess-units.ts';
import { findId, spellingOf } from './id-column.ts';
import { findPosition } from './position-column.ts';

const KIND_WORDS: [Kind, RegExp][] = [
  ['aircraft', /^(aircraft|(air|aero)?plane|helicopter|glider|drone)$/i],
  ['vessel', /^(vessel|ship|boat|ferry)$/i],
  ['vehicle', /^(vehicle|car|bus|truck|van|tram|train)$/i],
];
/** MarineCadastre stored AIS's 12-bit course, in tenths of a degree, as a signed number. */
const COURSE_OVERFLOW = 4096;

/** Schema inference decides from a sample what each column means. The result turns a row into an unvalidated fix. */
export function findLayout(columns: Columns, sample: Row[], timeOf: (row: Row) => number, context: Context) {
  const find = (field: ColumnField, test: (cell: Cell) => boolean = () => true) => {
    const candidates = columns
      .candidates(field)
      .filter((column) => column.key !== 'callsign' || field !== 'name' || !isShips);
    const holds = (column: Column) => sample.some((row) => textOf(row[column.index]) !== '' && test(row[column.index]));
    // A column that is empty in the sample may be filled further down.
    return candidates.find(holds) ?? candidates.find(({ index }) => sample.every((row) => textOf(row[index]) === ''));
  };
  const findNumber = (field: ColumnField) =>
    find(field, (cell) => Number.isFinite(numberIn(cell, ',')) || isGround(cell));

  const kind = context.options.kind ?? columns.kind();
  const isShips = kind === 'vessel' && columns.candidates('name').length > 1;
  const position = findPosition(columns, sample, context);
  const { own } = columns;
  const oneFlight = dialectOf(columns)?.oneFlight && context.options.columns?.id === undefined;
  const id = oneFlight ? undefined : findId(columns, sample, timeOf, context);
  const at = {
    kind: find('kind'),
    name: find('name'),
    registration: find('registration') ?? (isShips ? columns.withKey('callsign') : undefined),
    type: find('type'),
    category: find('category'),
    origin: find('origin'),
    destination: find('destination'),
    squawk: find('squawk'),
    emergency: find('emergency'),
    status: find('status'),
    simulated: find('simulated'),
    onGround: find('onGround'),
    altitude: findNumber('altitude'),
    selectedAltitude: findNumber('selectedAltitude'),
    verticalRate: findNumber('verticalRate'),
    speed: findNumber('speed'),
    course: findNumber('course'),
    heading: findNumber('heading'),
  };
  // A table with a heading but no course means the course by it, unless its targets are vessels.
  if (!at.course && kind !== 'vessel') [at.course, at.heading] = [at.heading, undefined];

  // In a table with decimal commas, 1.200 means 1200, unless other cells of its column use a decimal point.
  const groupMarkOf = ({ index }: Column) => {
    if (!position.decimalComma) return ',';
    return sample.some((row) => /\.(?!\d{3}(?!\d))|^-?(0|\d{4,})\./.test(textOf(row[index]))) ? undefined : '.';
  };
  const groupMarks = new Map(columns.all.map((column) => [column, groupMarkOf(column)] as const));
  const text = (row: Row, column?: Column) => column && textOf(row[column.index]);
  const number = (row: Row, column?: Column) => (column ? numberIn(row[column.index], groupMarks.get(column)) : NaN);
  const kinds = new Map<string | undefined, Kind | undefined>(KIND_WORDS.map(([name]) => [name, name]));
  const kindOf = (word?: string) => kinds.get(word) ?? KIND_WORDS.find(([, words]) => word && words.test(word))?.[0];
  const onlyId = (oneFlight && sample.map((row) => text(row, at.name)).find(Boolean)) || context.name;
  const spell = spellingOf(id);
  let units = { altitude: 1, speed: 1, verticalRate: 1 };

  function read(row: Row, time: number): Fix {
    const rowKind = kindOf(text(row, at.kind)) ?? kind;
    const coded = rowKind === 'vessel' && !own;
    const course = number(row, at.course);
    const altitude = number(row, at.altitude) * units.altitude;
    const grounded = oneFlight ? altitude === 0 : at.altitude && isGround(row[at.altitude.index]);
    const status = text(row, at.status);
    return {
      id: id ? spell(textOf(row[id.index])) : onlyId,
      time,
      lat: position.lat(row),
      lon: position.lon(row),
      kind: rowKind,
      name: text(row, at.name),
      registration: text(row, at.registration),
      type: coded ? inWords(text(row, at.type), shipTypeInWords) : text(row, at.type),
      category: text(row, at.category),
      origin: text(row, at.origin),
      destination: text(row, at.destination),
      squawk: text(row, at.squawk)?.replace(/\.0$/, ''),
      emergency: text(row, at.emergency)?.toLowerCase(),
      status: coded ? inWords(status && shortStatus(status), statusInWords) : own ? status : undefined,
      simulated: at.simulated && booleanIn(row[at.simulated.index]),
      onGround: grounded || (at.onGround && booleanIn(row[at.onGround.index])),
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
  units = guessUnits(at, columns, fixes, fixes.at(0)?.kind, context);
  return read;
}

const isGround = (cell: Cell) => cell === 'ground' || cell === 'GROUND' || cell === 'Ground';

const inWords = (text: string | undefined, words: (code: number) => string | undefined) =>
  text && /^[\d.,]+$/.test(text) ? words(numberIn(text)) : text;
