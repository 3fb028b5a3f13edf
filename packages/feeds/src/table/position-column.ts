import { InputError, type Context } from '../format.ts';
import { degreesIn, pairIn, textOf, type Row } from './cells.ts';
import { quote, type Column, type Columns, type Field } from './columns.ts';
import { dialectOf } from './dialects.ts';

interface Position {
  lat(row: Row): number;
  lon(row: Row): number;
  decimalComma?: boolean;
}

/** Finds where a table keeps its positions: in two columns, or in one. */
export function findPosition(columns: Columns, sample: Row[], context: Context): Position {
  const inDegrees = (field: Field, limit: number) => {
    const candidates = columns.candidates(field);
    return (
      candidates.find(({ index }) => sample.some((row) => Math.abs(degreesIn(row[index])) <= limit)) ?? candidates.at(0)
    );
  };
  const chosen = context.options.columns ?? {};
  const [lat, lon] = [inDegrees('lat', 90), inDegrees('lon', 360)];
  if (lat && lon && (chosen.position ?? chosen.lonlat) === undefined) return inTwo(lat, lon, sample);

  const lonLat = chosen.position === undefined ? columns.candidates('lonlat').at(0) : undefined;
  const both = lonLat ?? columns.candidates('position').at(0);
  if (!both) throw new InputError(`it is not tracks: no latitude and longitude are among ${columns.list()}`);
  const pair = (row: Row) => pairIn(row[both.index]);
  const beyondPole = (side: number) =>
    sample.filter((row) => Math.abs(pair(row)[side]) > 90).length > sample.length / 10;
  const isWkt = sample.some((row) => /point/i.test(textOf(row[both.index])));
  const lonFirst = lonLat !== undefined || isWkt || (chosen.position === undefined && beyondPole(0));
  if (!lonFirst && !chosen.position && !beyondPole(1) && !both.key.startsWith('lat') && !dialectOf(columns)) {
    context.notice(`${quote(both.name)} is read with the latitude first; --columns lonlat=NAME changes that`);
  }
  return { lat: (row) => pair(row)[lonFirst ? 1 : 0], lon: (row) => pair(row)[lonFirst ? 0 : 1] };
}

function inTwo(lat: Column, lon: Column, sample: Row[]): Position {
  const share = (test: (row: Row) => boolean) => sample.filter(test).length / sample.length;
  const north = (row: Row) => degreesIn(row[lat.index]);
  const east = (row: Row) => degreesIn(row[lon.index]);
  if (share((row) => Math.abs(north(row)) > 360) > 0.9) {
    throw new InputError(`${quote(lat.name)} and ${quote(lon.name)} are not in degrees; convert them to WGS 84`);
  }
  // Some tables count longitude from 0 to 360. In others, 181 means unknown and more is a mistake.
  const to360 = share((row) => east(row) > 181 && east(row) <= 360) > 0.25 && share((row) => east(row) < 0) === 0;
  return {
    lat: north,
    lon: to360 ? (row) => (east(row) > 180 ? east(row) - 360 : east(row)) : east,
    decimalComma: share((row) => textOf(row[lat.index]).includes(',')) > 0,
  };
}
