import type { SourceAddress } from './address.ts';
import { circleOf } from './area.ts';
import { type Feed, SERVICE_MAX_AGE_S } from './feed.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, type RatePolicy } from './rate-limiter.ts';

interface Aggregator extends RatePolicy {
  name: string;
  origin: string;
  path: (lat: number, lon: number, radius: number) => string;
}

const MAX_RADIUS_NM = 250;
/** Aircraft are drawn smoothly at this interval, and polling faster would burden services that volunteers run. */
const POLL_INTERVAL_S = 2;

/** Aggregators are communities that pool their receivers. They all answer in readsb's JSON. */
export const AGGREGATORS: Aggregator[] = [
  {
    name: 'adsb.lol',
    origin: 'https://api.adsb.lol',
    path: (lat, lon, radius) => `/v2/point/${lat}/${lon}/${radius}`,
    credit: 'Aircraft: adsb.lol (ODbL)',
    // The rate limit of adsb.lol varies with its load, and is not published. Users are throttled at 3 to 4 s.
    delay: 5,
    forbiddenHint: 'a way to reach you, sent by #header=user-agent:VARIABLE',
  },
  {
    name: 'adsb.fi',
    origin: 'https://opendata.adsb.fi',
    path: (lat, lon, radius) => `/api/v3/lat/${lat}/lon/${lon}/dist/${radius}`,
    credit: 'Aircraft: https://adsb.fi',
    delay: 1,
  },
  {
    name: 'airplanes.live',
    origin: 'https://api.airplanes.live',
    path: (lat, lon, radius) => `/v2/point/${lat}/${lon}/${radius}`,
    credit: 'Aircraft: airplanes.live',
    delay: 1,
    forbiddenHint: 'to approve you first: write to contact@airplanes.live',
  },
];

export function aggregatorFeed(service: Aggregator, address: SourceAddress): Feed {
  const { name, origin, path, credit } = service;
  const secretHeaders = address.secrets('header');
  const { lat, lon, radius } = circleOf(address, MAX_RADIUS_NM);
  const url = new URL(path(lat, lon, Math.ceil(radius)), address.server('http:', 'https:') ?? origin);
  return pollFeed({
    name: `${name}:${lat},${lon},${radius}`,
    credit,
    options: address.withOwnFields({}),
    maxAge: SERVICE_MAX_AGE_S,
    every: address.seconds('every') ?? POLL_INTERVAL_S,
    request: (conditions, signal) =>
      downloadRateLimited({ url, headers: { ...conditions, ...secretHeaders } }, service, signal),
  });
}
