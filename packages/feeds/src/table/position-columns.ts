import { InputError } from '../decoder/format.ts';
import { cellNumber, cellText, finiteQuantile, type TableRow } from '../values/cells.ts';
import {
  fromNmea,
  indexOfLetteredPair,
  looksLikeDegrees,
  looksLikePair,
  parseCoordinatePair,
  parseDegrees,
  parseHemispherePair,
} from '../values/degrees.ts';
import { MIN_EPOCH_S } from '../values/time.ts';
import { PER_DEGREE } from '../values/units.ts';
import { dialectOf, type TableColumn } from './columns.ts';
import { countDistinct, type TableSample } from './sample.ts';
import { isPlace, jumpShare, tracksOf } from './tracks.ts';

/** A position reader is one way to get positions from a table. */
interface PositionReader {
  lat(row: TableRow): number;
  lon(row: TableRow): number;
  columns: Partial<Record<'lat' | 'lon' | 'position' | 'lonlat', (TableColumn | undefined)[]>>;
  label: string;
  unit?: string;
  decimalComma?: boolean;
  doubt?: string;
}

/** A column of whole degrees may be followed by columns of minutes and of seconds. */
const FRACTIONS = [/min(ute)?s?$/i, /sec(ond)?s?$/i];
/** Every column is searched for hemisphere letters in this many rows. */
const HEMISPHERE_SAMPLE_ROWS = 100;
const NEGATIVE_NAME = /[\s(°](?<![NE][\s/]+|or )(S|W|[Ss]outh|[Ww]est)\)?$/;

/** Columns with these names often hold metres or row numbers. */
const AXIS = /^(x|y|easting|northing)$/;
const COORDINATE_WORD = /^(lat|latitude|lon|lng|long|longitude)$/;
/** Places are counted in cells of about 10 m, so that a still receiver's noise counts for little. */
const CELLS_PER_DEGREE = 10_000;
/** A less likely name wins if its positions visit this many times more places. */
const DECISIVE_RATIO = 1.5;
const MAX_READERS = 12;

/** A table keeps its positions in two columns or in one. Of several such, the one that makes real tracks is taken. */
export function inferPosition(sample: TableSample, times: number[]): PositionReader {
  const { columns } = sample;
  const inOneCell = (['lonlat', 'position'] as const).flatMap((field) =>
    columns
      .candidates(field)
      .slice(0, MAX_READERS)
      .map((column) => ({ field, column })),
  );
  const chosen = inOneCell.filter(({ field }) => columns.isChosen(field)).slice(-1);
  const pairs = chosen.length > 0 ? [] : namedPairs(sample);
  const isPairChosen = pairs.length > 0 && (columns.isChosen('lat') || columns.isChosen('lon'));
  const cells = chosen.length > 0 ? chosen : isPairChosen ? [] : inOneCell;
  const onAxes = pairs.filter((pair) => pair.some(isAxis));

  const named = [
    ...pairs.filter((pair) => !onAxes.includes(pair)).map((pair) => twoColumnReader(sample, pair)),
    ...cells.map(({ field, column }) => oneColumnReader(sample, column, field === 'lonlat')),
  ];
  const axes = onAxes.map((pair) => twoColumnReader(sample, pair));
  const hasPlaces = (reader: PositionReader) => sample.rows.some((row) => isPlace(reader.lat(row), reader.lon(row)));
  const rivals = [named.filter(hasPlaces), axes.filter(hasPlaces)].find((readers) => readers.length > 0) ?? [];
  const reader = mostBelievable(sample, rivals, times) ?? named.at(0) ?? axes.at(0) ?? unnamedReader(sample, times);

  for (const field of ['lat', 'lon', 'position', 'lonlat'] as const)
    sample.use(field, reader.columns[field] ?? [], reader.unit);
  if (reader.columns.lat && sample.share((row) => Math.abs(reader.lat(row)) > 360) > 0.9)
    throw new InputError(`${reader.label} are not in degrees; convert them to WGS 84`);
  if (reader.doubt) sample.doubt(reader.doubt);
  else if (rivals.length > 1 && (reader !== rivals[0] || !reader.columns.lat?.[0]?.known))
    sample.context.notice(`positions are taken from ${reader.label}; --columns lat=NAME,lon=NAME changes that`);
  return reader;
}

const isAxis = ({ words }: TableColumn) => AXIS.test(words[words.length - 1]);

/** Each latitude is paired with the longitude that is named most like it, and of those with the nearest. */
function namedPairs(sample: TableSample): TableColumn[][] {
  const stem = (column: TableColumn) =>
    isAxis(column) ? 'axis' : column.known ? '' : column.words.filter((word) => !COORDINATE_WORD.test(word)).join();
  const lons = sample.columns.candidates('lon');
  const lats = lons.length > 0 ? sample.columns.candidates('lat').slice(0, MAX_READERS) : [];
  return lats.map((lat) => {
    const misfit = (lon: TableColumn) =>
      4 * +sample.isCounter(lon) + 2 * +(stem(lon) !== stem(lat)) - 1 / (1 + Math.abs(lon.index - lat.index - 0.1));
    return [lat, lons.slice(0, MAX_READERS).sort((a, b) => misfit(a) - misfit(b))[0]];
  });
}

/** A target visits more places than its pilot, its home or its next stop, and does so without jumping. */
function mostBelievable(sample: TableSample, readers: PositionReader[], times: number[]): PositionReader | undefined {
  if (readers.length < 2) return readers.at(0);
  const ids = sample.roughIds();
  const scores = readers.map((reader) => {
    const points = sample.rows.map((row, i) => ({
      row,
      time: times[i] || 0,
      lat: reader.lat(row),
      lon: reader.lon(row),
    }));
    const tracks = tracksOf(points, ids);
    const cells = tracks.flat().map(({ lat, lon }) => [lat, lon].map((x) => Math.round(x * CELLS_PER_DEGREE)).join());
    return countDistinct(cells) * (1 - jumpShare(tracks) / 2);
  });
  return readers.find((_, i) => scores[i] * DECISIVE_RATIO >= Math.max(...scores));
}

/** Where no name says so, two neighbouring columns of fine decimals within range may be the coordinates. */
function unnamedPairs(sample: TableSample): TableColumn[][] {
  const columns = sample.columns.free().filter((column) => sample.holds(column, looksLikeDegrees));
  return columns.flatMap((column, i) =>
    columns.at(i + 1)?.index === column.index + 1 ? [[column, columns[i + 1]]] : [],
  );
}

/**
 * Unnamed coordinates are read if hemisphere letters follow them, if they share a cell, or if the table has dates and a
 * value beyond 90 shows which is the longitude.
 */
function unnamedReader(sample: TableSample, times: number[]): PositionReader {
  const { columns } = sample;
  const isFree = !columns.isChosen('lat') && !columns.isChosen('lon');
  const lettered = finiteQuantile(sample.rows.map(indexOfLetteredPair), 0.75);
  if (isFree && lettered >= 0 && lettered + 3 < columns.all.length)
    return twoColumnReader(sample, [columns.all[lettered], columns.all[lettered + 2]]);
  const both = isFree && columns.free().find((column) => sample.holds(column, looksLikePair));
  if (both) return oneColumnReader(sample, both, false);
  const pair = isFree ? unnamedPairs(sample).at(0) : undefined;
  const [lat, lon] = [false, true].map((beyondPole) =>
    pair?.find(({ index }) => sample.share((row) => Math.abs(cellNumber(row[index])) > 90) > 0.5 === beyondPole),
  );
  if (lat && lon && times.some((time) => time > MIN_EPOCH_S)) {
    const numbers = `lat=${lat.index + 1},lon=${lon.index + 1}`;
    const guess = `${lat.label} is read as the latitude and ${lon.label} as the longitude`;
    return { ...twoColumnReader(sample, [lat, lon]), doubt: `${guess}; --columns ${numbers} says so, or changes that` };
  }
  if (columns.hasHeader)
    throw new InputError(
      `it has no latitude and longitude among ${columns.list()}; --columns lat=NAME,lon=NAME names them`,
    );
  const [a, b] = pair?.map(({ index }) => index + 1) ?? [];
  const example = pair ? `lat=${a},lon=${b} or lat=${b},lon=${a}` : 'lat=N,lon=N';
  throw new InputError(
    `it has no header row to say which columns are the latitude and the longitude; --columns ${example} names them by number`,
  );
}

function oneColumnReader(sample: TableSample, column: TableColumn, namedLonFirst: boolean): PositionReader {
  const { index, label } = column;
  if (sample.rows.some((row) => parseHemispherePair(row[index]))) {
    const side = (at: number) => (row: TableRow) =>
      (parseHemispherePair(row[index]) ?? parseCoordinatePair(row[index]))[at];
    return { lat: side(0), lon: side(1), columns: { position: [column] }, label };
  }
  const pair = (row: TableRow) => parseCoordinatePair(row[index]);
  const beyondPole = (side: number) => sample.share((row) => Math.abs(pair(row)[side]) > 90) > 0.1;
  const isWkt = sample.rows.some((row) => /point/i.test(cellText(row[index])));
  const isChosen = sample.columns.isChosen('position');
  const lonFirst = namedLonFirst || isWkt || (!isChosen && beyondPole(0));
  const isSure = lonFirst || isChosen || beyondPole(1) || /lat(lon|lng)/.test(column.key) || dialectOf(sample.columns);
  return {
    lat: (row) => pair(row)[lonFirst ? 1 : 0],
    lon: (row) => pair(row)[lonFirst ? 0 : 1],
    columns: { [lonFirst ? 'lonlat' : 'position']: [column] },
    label,
    doubt: isSure ? undefined : `${label} is read with the latitude first; --columns lonlat=NAME changes that`,
  };
}

function twoColumnReader(sample: TableSample, [lat, lon]: TableColumn[]): PositionReader {
  const first = sample.rows.slice(0, HEMISPHERE_SAMPLE_ROWS);
  const lettered = (letters: RegExp) =>
    sample.columns.all.find(
      ({ index }) => first.filter((row) => letters.test(cellText(row[index]))).length > first.length / 2,
    );
  // Hemisphere columns count only as a pair, because a lone column of N could mean "no".
  const letters = [lettered(/^(N|S|north|south)$/i), lettered(/^(E|W|east|west)$/i)];
  const sides = letters.every(Boolean) ? letters : [];
  const coordinates = [lat, lon].map((column, i) => coordinateReader(sample, column, sides[i]));
  const label = `${lat.label} and ${lon.label}`;

  const hasLetters =
    sides.length > 0 || sample.share((row) => /\d\s*[NS]|^[NS]\s*\d/i.test(cellText(row[lat.index]))) > 0.9;
  const values = coordinates.map(({ read }) => sample.rows.map(read).filter(Boolean).map(Math.abs));
  const stated = lat.unit && lat.unit in PER_DEGREE ? lat.unit : undefined;
  const unit = stated ?? (isAxis(lat) && !hasLetters ? 'deg' : inferCoordinateUnit(lat, values));
  const perDegree = PER_DEGREE[unit];
  const [north, east] = coordinates.map(({ read }) =>
    perDegree === 1
      ? read
      : perDegree
        ? (row: TableRow) => read(row) / perDegree
        : (row: TableRow) => fromNmea(read(row)),
  );

  const mostly = (test: (row: TableRow) => boolean) => sample.rows.length > 2 && sample.share(test) > 0.9;
  const isSwapped = (row: TableRow) =>
    Math.abs(north(row)) > 91 && Math.abs(north(row)) <= 180 && Math.abs(east(row)) <= 90;
  if (!sample.columns.isChosen('lat') && mostly(isSwapped)) {
    const doubt = `${label} are swapped, as no latitude is beyond 90; --columns lat=NAME,lon=NAME changes that`;
    return { lat: east, lon: north, columns: { lat: [lon], lon: [lat] }, label, unit, doubt };
  }
  // Some tables count longitude from 0 to 360. In the others, 181 means unknown and anything higher is an error.
  const to360 =
    sample.share((row) => east(row) > 181 && east(row) <= 360) > 0.25 && sample.share((row) => east(row) < 0) === 0;
  return {
    lat: north,
    lon: to360 ? (row) => (east(row) > 180 ? east(row) - 360 : east(row)) : east,
    columns: { lat: coordinates[0].columns, lon: coordinates[1].columns },
    label,
    unit,
    decimalComma: sample.share((row) => cellText(row[lat.index]).includes(',')) > 0,
    doubt: unit === 'deg' || stated || hasLetters ? undefined : `${label} are read in units of ${unit}`,
  };
}

/** Coordinates that are too large for degrees may be scaled to whole numbers, or packed as in NMEA. */
function inferCoordinateUnit({ name }: TableColumn, [lats, lons]: number[][]): string {
  const [lat, lon] = [finiteQuantile(lats, 0.5), finiteQuantile(lons, 0.5)];
  const mostly = (test: (value: number) => boolean) =>
    [lats, lons].every((all) => all.filter(test).length > all.length * 0.9);
  if (lat > 100 && lat <= 9000 && lon <= 18_000 && (lat > 180 || lon > 90) && mostly((value) => value % 100 < 60))
    return 'ddmm.mm';
  // Northings in metres stay below ten million.
  if (!(lat > 360 && Math.max(lat, lon) > 1e7 && mostly(Number.isInteger))) return 'deg';
  // FIT files have this name for their latitude.
  if (/position_lat/i.test(name) || lat > 90e7 || lon > 180e7) return 'semicircles';
  return lat > 80e6 || lon > 180e6 ? '1e-7 deg' : '1e-6 deg';
}

/** A coordinate's minutes, seconds and hemisphere may each have a column of their own. */
function coordinateReader(sample: TableSample, { index, name }: TableColumn, side?: TableColumn) {
  const { all } = sample.columns;
  const isWhole = (at: number) => sample.rows.every((row) => !(cellNumber(row[at]) % 1));
  const follows = (step: number) => FRACTIONS[step].test(all.at(index + step + 1)?.name ?? '') && isWhole(index + step);
  const parts = follows(0) ? (follows(1) ? 3 : 2) : 1;
  const columns = [...all.slice(index, index + parts), side];
  const joined = (row: TableRow) => row.slice(index, index + parts).map(cellText);
  const signed = (row: TableRow) => parseDegrees(parts > 1 ? joined(row).join(' ') : row[index]);
  if (side) {
    const read = (row: TableRow) => (/^[SW]/i.test(cellText(row[side.index])) ? -Math.abs(signed(row)) : signed(row));
    return { columns, read };
  }
  // A column named like "Longitude (°W)" counts westwards, unless its values have signs of their own.
  const isNegative = NEGATIVE_NAME.test(name) && !sample.rows.some((row) => signed(row) < 0);
  return { columns, read: isNegative ? (row: TableRow) => -signed(row) : signed };
}
