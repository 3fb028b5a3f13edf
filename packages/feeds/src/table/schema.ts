import { fieldsWhere, type Fix, FOOT, type Kind } from '@datablock/core';
import type { ColumnField } from '../decoder/format.ts';
import { abbreviateStatus, hullOf, navStatusName, shipTypeName } from '../values/ais-codes.ts';
import { cellBoolean, cellNumber, cellText, type RowTime, type TableRow } from '../values/cells.ts';
import { dialectOf, type TableColumn } from './columns.ts';
import { idNormaliser, inferIdColumn } from './id-column.ts';
import { inferDirections, isGround, measuresFor } from './motion-columns.ts';
import { inferPosition } from './position-columns.ts';
import type { TableSample } from './sample.ts';
import { areFrozen, stepsOf, tracksOf } from './tracks.ts';
import { inferQuantities } from './unit-inference.ts';
import { noticeUnread } from './unread-columns.ts';

const WORD_FIELDS = fieldsWhere(({ group, type }) => group !== 'key' && (type === 'text' || type === 'flag'));
const KIND_WORDS: [Kind, RegExp][] = [
  ['aircraft', /^(aircraft|(air|aero)?plane|helicopter|glider|drone)$/i],
  ['vessel', /^(vessel|ship|boat|ferry)$/i],
  ['vehicle', /^(vehicle|car|bus|truck|van|tram|train)$/i],
];

/** Schema inference decides from a sample what each column means. The result turns a row into an unvalidated fix. */
export function inferSchema(sample: TableSample, timeOf: RowTime) {
  const { columns, context, rows } = sample;
  const { isNative } = columns;
  const kind = context.options.kind ?? columns.kind();
  const times = rows.map(timeOf);
  const position = inferPosition(sample, times);
  const points = rows.map((row, i) => ({ row, time: times[i], lat: position.lat(row), lon: position.lon(row) }));
  const oneFlight = dialectOf(columns)?.oneFlight && !columns.isChosen('id');
  const id = oneFlight ? undefined : inferIdColumn(sample, points, kind);
  sample.use('id', [id]);
  const at = wordColumns(sample, kind);

  const { decimalComma } = position;
  const tracks = sample.isRead('time') ? tracksOf(points, id && sample.texts(id)) : [];
  if (!isNative && areFrozen(tracks))
    sample.doubt("each target's positions all have the same time; --columns time=NAME names a finer one");
  const steps = stepsOf(tracks);
  const { speed, altitude, verticalRate } = inferQuantities(sample, steps, kind, decimalComma);
  const { course, heading } = inferDirections(sample, steps, kind, decimalComma);
  const selected = measuresFor(sample, 'selectedAltitude', decimalComma).at(0);
  const selectedInFeet = selected?.column.unit === 'ft';
  sample.use('selectedAltitude', [selected?.column], selectedInFeet ? 'ft' : altitude.unit);
  noticeUnread(sample, steps, decimalComma);

  const text = (row: TableRow, column?: TableColumn) => column && cellText(row[column.index]);
  const kinds = new Map<string | undefined, Kind | undefined>(KIND_WORDS.map(([name]) => [name, name]));
  const onlyId = (oneFlight && rows.map((row) => text(row, at.name)).find(Boolean)) || context.name;
  const shipType = memoised((word) => decodeName(word, shipTypeName));
  const navStatus = memoised((word) => decodeName(abbreviateStatus(word), navStatusName));
  const [length, beam] = [columns.withKey('length'), columns.withKey('width') ?? columns.withKey('beam')];
  const metres = (row: TableRow, column?: TableColumn) =>
    column && (column.unit ?? 'm') === 'm' ? cellNumber(row[column.index]) : NaN;
  const normaliseId = idNormaliser(id);

  return (row: TableRow, time: number): Fix => {
    const kindWord = text(row, at.kind);
    const rowKind = kindWord ? (kinds.get(kindWord) ?? kindOf(kindWord) ?? kind) : kind;
    const coded = rowKind === 'vessel' && !isNative;
    const height = altitude.read(row);
    const grounded = oneFlight ? height === 0 : altitude.column && isGround(row[altitude.column.index]);
    const status = text(row, at.status);
    return {
      id: id ? normaliseId(cellText(row[id.index])) : onlyId,
      time,
      lat: position.lat(row),
      lon: position.lon(row),
      kind: rowKind,
      name: text(row, at.name),
      registration: text(row, at.registration),
      type: coded ? shipType(text(row, at.type)) : text(row, at.type),
      category: text(row, at.category),
      origin: text(row, at.origin),
      destination: text(row, at.destination),
      squawk: text(row, at.squawk)?.replace(/\.0$/, ''),
      emergency: text(row, at.emergency)?.toLowerCase(),
      status: coded ? navStatus(status) : status,
      hull: coded ? hullOf(0, metres(row, length), 0, metres(row, beam)) : undefined,
      simulated: at.simulated && cellBoolean(row[at.simulated.index]),
      onGround: grounded || (at.onGround && cellBoolean(row[at.onGround.index])),
      altitude: grounded ? undefined : height,
      selectedAltitude: selected && selected.read(row) * (selectedInFeet ? FOOT : altitude.size),
      verticalRate: verticalRate.read(row),
      speed: speed.read(row),
      course: course?.(row),
      heading: heading?.(row),
    };
  };
}

const MAX_MEMOISED = 1000;

/** A column of codes has few distinct values, so each is decoded once. */
function memoised(decode: (word: string) => string | undefined) {
  const decoded = new Map<string, string>();
  return (word?: string) => {
    if (!word) return undefined;
    let name = decoded.get(word);
    if (name === undefined) {
      name = decode(word) ?? '';
      if (decoded.size < MAX_MEMOISED) decoded.set(word, name);
    }
    return name;
  };
}

const kindOf = (word: string) => KIND_WORDS.find(([, words]) => words.test(word))?.[0];

/** Each field of text, and each flag, has the likeliest column that is filled. An empty one may be filled further down. */
function wordColumns(sample: TableSample, kind?: Kind): Partial<Record<ColumnField, TableColumn>> {
  const { columns, rows } = sample;
  const find = (field: ColumnField, except?: TableColumn) => {
    const candidates = columns.candidates(field).filter((column) => column !== except);
    return candidates.find(({ index }) => rows.some((row) => cellText(row[index]))) ?? candidates.at(0);
  };
  const at = Object.fromEntries(WORD_FIELDS.map((field) => [field, find(field)]));
  // A vessel that has a name keeps its call sign as its registration.
  if (kind === 'vessel' && columns.candidates('name').length > 1) {
    at.name = find('name', columns.withKey('callsign'));
    if (!columns.isChosen('registration')) at.registration ??= columns.withKey('callsign');
  }
  // A status is a vessel's navigational one. Other tables mean anything by the word.
  const hasVessels = kind === 'vessel' || (at.kind && sample.texts(at.kind).some((word) => kindOf(word) === 'vessel'));
  if (!hasVessels && !columns.isNative && !columns.isChosen('status')) at.status = undefined;
  for (const field of WORD_FIELDS) sample.use(field, [at[field]]);
  return at;
}

const decodeName = (text: string | undefined, words: (code: number) => string | undefined) =>
  text && /^[\d.,]+$/.test(text) ? words(cellNumber(text)) : text;
