import { type Bounds, EARTH_RADIUS_M, NAUTICAL_MILE, RADIANS, wrap } from '@datablock/core';
import { UsageError } from '../../errors.ts';
import { isLatLon, splitNumbers } from '../../files/flags.ts';
import type { SourceAddress } from './address.ts';

const numbersOf = ({ url }: SourceAddress) => splitNumbers(url.pathname.replaceAll('%20', ' '));

/** A service's name is followed by a circle, as LAT,LON,RADIUS, with the radius in nautical miles. */
export function circleOf(address: SourceAddress, maxRadius: number) {
  const [lat, lon, radius, ...rest] = numbersOf(address);
  if (isLatLon(lat, lon) && radius > 0 && radius <= maxRadius && rest.length === 0 && !address.url.search) {
    return { lat, lon, radius };
  }
  const { protocol } = address.url;
  throw new UsageError(
    `${protocol} takes LAT,LON,RADIUS with a radius of up to ${maxRadius} nautical miles, such as ${protocol}51.5,-0.4,100`,
  );
}

/** An area is a circle, SOUTH,WEST,NORTH,EAST, or empty for the world. Across the date line it becomes two boxes. */
export function boxesOf(address: SourceAddress): Bounds[] {
  const { protocol, pathname, search, host } = address.url;
  const [south, west, north, east] =
    pathname + search + host === '' ? [-90, -180, 90, 180] : edgesOf(numbersOf(address));
  if (search || !isLatLon(south, west) || !isLatLon(north, east) || south >= north || west === east) {
    const forms = 'LAT,LON,RADIUS in nautical miles, or SOUTH,WEST,NORTH,EAST, or nothing for the whole world';
    throw new UsageError(`${protocol} takes ${forms}, such as ${protocol}51.5,-0.4,100`);
  }
  // prettier-ignore
  return west < east ? [[west, south, east, north]] : [[west, south, 180, north], [-180, south, east, north]];
}

function edgesOf(numbers: number[]): number[] {
  if (numbers.length === 4) return numbers;
  const [lat, lon, radius] = numbers;
  if (numbers.length !== 3 || !isLatLon(lat, lon) || !(radius > 0)) return [];
  const arc = (radius * NAUTICAL_MILE) / EARTH_RADIUS_M;
  const [south, north] = [lat - arc / RADIANS, lat + arc / RADIANS];
  if (south <= -90 || north >= 90) return [Math.max(south, -90), -180, Math.min(north, 90), 180];
  const half = Math.asin(Math.sin(arc) / Math.cos(lat * RADIANS)) / RADIANS;
  return [south, wrap(lon - half, 360), north, wrap(lon + half, 360)].map((edge) => Number(edge.toFixed(4)));
}
