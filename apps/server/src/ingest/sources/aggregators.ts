import type { SourceAddress } from './address.ts';
import { circleOf } from './area.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, type RatePolicy } from './rate-limiter.ts';
import type { Feed } from './retry.ts';

interface Aggregator extends RatePolicy {
  name: string;
  origin: string;
  path: (lat: number, lon: number, radius: number) => string;
}

/** Nautical miles. */
const LARGEST_RADIUS = 250;
/** Seconds between one source's polls. Aircraft are drawn smoothly at this pace, and the services are run by volunteers. */
const EVERY = 2;

/** Communities that pool their receivers, and answer in readsb's JSON. */
export const AGGREGATORS: Aggregator[] = [
  {
    name: 'adsb.lol',
    origin: 'https://api.adsb.lol',
    path: (lat, lon, radius) => `/v2/point/${lat}/${lon}/${radius}`,
    credit: 'Aircraft: adsb.lol (ODbL)',
    // Its limit varies with its load, and is not published.
    rest: 2,
    wants: 'a way to reach you, sent by #header=user-agent:VARIABLE',
  },
  {
    name: 'adsb.fi',
    origin: 'https://opendata.adsb.fi',
    path: (lat, lon, radius) => `/api/v3/lat/${lat}/lon/${lon}/dist/${radius}`,
    credit: 'Aircraft: https://adsb.fi',
    rest: 1,
  },
  {
    name: 'airplanes.live',
    origin: 'https://api.airplanes.live',
    path: (lat, lon, radius) => `/v2/point/${lat}/${lon}/${radius}`,
    credit: 'Aircraft: airplanes.live',
    rest: 1,
    wants: 'to approve you first: write to contact@airplanes.live',
  },
];

export function aggregatorFeed(service: Aggregator, address: SourceAddress): Feed {
  const { name, origin, path, credit } = service;
  const secretHeaders = address.secrets('header');
  const { lat, lon, radius } = circleOf(address, LARGEST_RADIUS);
  const url = new URL(path(lat, lon, Math.ceil(radius)), address.server('http:', 'https:') ?? origin);
  return pollFeed({
    name: `${name}:${lat},${lon},${radius}`,
    credit,
    options: {},
    every: address.seconds('every') ?? EVERY,
    ask: (conditions, signal) =>
      downloadRateLimited({ url, headers: { ...conditions, ...secretHeaders } }, service, signal),
  });
}
