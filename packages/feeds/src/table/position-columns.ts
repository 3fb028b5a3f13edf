import { type ColumnField, type DecodeContext, InputError, quote } from '../decoder/format.ts';
import { cellNumber, cellText, type TableRow } from '../values/cells.ts';
import { fromNmea, parseCoordinatePair, parseDegrees, parseHemispherePair } from '../values/degrees.ts';
import { type ColumnSet, dialectOf, type TableColumn } from './columns.ts';

interface PositionReader {
  lat(row: TableRow): number;
  lon(row: TableRow): number;
  decimalComma?: boolean;
}

/** A column of whole degrees may be followed by columns of minutes and of seconds. */
const FRACTIONS = [/min(ute)?s?$/i, /sec(ond)?s?$/i];
/** Every column is searched for hemisphere letters in this many rows. */
const HEMISPHERE_SAMPLE_ROWS = 100;
const NEGATIVE_NAME = /[\s(°](?<![NE][\s/]+|or )(S|W|[Ss]outh|[Ww]est)\)?$/;

/** A table keeps its positions either in two columns or in one. */
export function inferPosition(columns: ColumnSet, sample: TableRow[], context: DecodeContext): PositionReader {
  const inDegrees = (field: ColumnField, limit: number) => {
    const candidates = columns.candidates(field);
    return (
      candidates.find(({ index }) => sample.some((row) => Math.abs(parseDegrees(row[index])) <= limit)) ??
      candidates.at(0)
    );
  };
  const chosen = context.options.columns ?? {};
  const [lat, lon] = [inDegrees('lat', 90), inDegrees('lon', 360)];
  if (lat && lon && (chosen.position ?? chosen.lonlat) === undefined) return twoColumnReader(lat, lon, columns, sample);

  const lonLat = chosen.position === undefined ? columns.candidates('lonlat').at(0) : undefined;
  const both = lonLat ?? columns.candidates('position').at(0);
  if (!both) throw new InputError(`it is not tracks: no latitude and longitude are among ${columns.list()}`);
  if (sample.some((row) => parseHemispherePair(row[both.index]))) {
    const side = (index: number) => (row: TableRow) =>
      (parseHemispherePair(row[both.index]) ?? parseCoordinatePair(row[both.index]))[index];
    return { lat: side(0), lon: side(1) };
  }
  const pair = (row: TableRow) => parseCoordinatePair(row[both.index]);
  const beyondPole = (side: number) =>
    sample.filter((row) => Math.abs(pair(row)[side]) > 90).length > sample.length / 10;
  const isWkt = sample.some((row) => /point/i.test(cellText(row[both.index])));
  const lonFirst = lonLat !== undefined || isWkt || (chosen.position === undefined && beyondPole(0));
  if (!lonFirst && !chosen.position && !beyondPole(1) && !both.key.startsWith('lat') && !dialectOf(columns)) {
    context.notice(`${quote(both.name)} is read with the latitude first; --columns lonlat=NAME changes that`);
  }
  return { lat: (row) => pair(row)[lonFirst ? 1 : 0], lon: (row) => pair(row)[lonFirst ? 0 : 1] };
}

function twoColumnReader(lat: TableColumn, lon: TableColumn, columns: ColumnSet, sample: TableRow[]): PositionReader {
  const share = (test: (row: TableRow) => boolean) => sample.filter(test).length / sample.length;
  const first = sample.slice(0, HEMISPHERE_SAMPLE_ROWS);
  const lettered = (letters: RegExp) =>
    columns.all.find(
      ({ index }) => first.filter((row) => letters.test(cellText(row[index]))).length > first.length / 2,
    );
  // Hemisphere columns count only as a pair, because a lone column of N could mean "no".
  const sides = [lettered(/^(N|S|north|south)$/i), lettered(/^(E|W|east|west)$/i)];
  const [northSouth, eastWest] = sides.every(Boolean) ? sides : [];
  let north = coordinateReader(lat, columns, sample, northSouth);
  let east = coordinateReader(lon, columns, sample, eastWest);

  const hasLetters = northSouth ?? share((row) => /[NS]/i.test(cellText(row[lat.index]))) > 0.9;
  if (hasLetters && share((row) => Math.abs(north(row)) > 100 && Math.abs(fromNmea(north(row))) <= 90) > 0.9) {
    [north, east] = [north, east].map((read) => (row: TableRow) => fromNmea(read(row)));
  }
  if (share((row) => Math.abs(north(row)) > 360) > 0.9) {
    throw new InputError(`${quote(lat.name)} and ${quote(lon.name)} are not in degrees; convert them to WGS 84`);
  }
  // Some tables count longitude from 0 to 360. In the others, 181 means unknown and anything higher is an error.
  const to360 = share((row) => east(row) > 181 && east(row) <= 360) > 0.25 && share((row) => east(row) < 0) === 0;
  return {
    lat: north,
    lon: to360 ? (row) => (east(row) > 180 ? east(row) - 360 : east(row)) : east,
    decimalComma: share((row) => cellText(row[lat.index]).includes(',')) > 0,
  };
}

/** A coordinate's minutes, seconds and hemisphere may each have a column of their own. */
function coordinateReader(column: TableColumn, columns: ColumnSet, sample: TableRow[], side?: TableColumn) {
  const { index, name } = column;
  const isWhole = (at: number) => sample.every((row) => !(cellNumber(row[at]) % 1));
  const follows = (step: number) =>
    isWhole(index + step) && FRACTIONS[step].test(columns.all.at(index + step + 1)?.name ?? '');
  const parts = follows(0) ? (follows(1) ? 3 : 2) : 1;
  const joined = (row: TableRow) => row.slice(index, index + parts).map(cellText);
  const signed = (row: TableRow) => parseDegrees(parts > 1 ? joined(row).join(' ') : row[index]);
  if (side) return (row: TableRow) => (/^[SW]/i.test(cellText(row[side.index])) ? -Math.abs(signed(row)) : signed(row));
  // A column named like "Longitude (°W)" counts westwards, unless its values have signs of their own.
  const isNegative = NEGATIVE_NAME.test(name) && !sample.some((row) => signed(row) < 0);
  return isNegative ? (row: TableRow) => -signed(row) : signed;
}
