import type { Report } from '@datablock/core';
import type { SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import type { Feed } from './feed.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, type RatePolicy } from './rate-limiter.ts';

const ORIGIN = 'https://data.vatsim.net';
const PATH = '/v3/vatsim-data.json';
/** The file is renewed every 15 s, and holds the whole world, so two sources need not wait long for each other. */
const POLICY: RatePolicy = { credit: 'Simulated aircraft: VATSIM', delay: 5 };

/** VATSIM is a network of flight simulators. It serves no areas, so the feed leaves out what is beyond the user's. */
export function vatsimFeed(address: SourceAddress): Feed {
  const boxes = boxesOf(address);
  const url = new URL(PATH, address.server('http:', 'https:') ?? ORIGIN);
  const world = pollFeed({
    name: `vatsim:${address.url.pathname}`,
    credit: POLICY.credit,
    options: { format: 'vatsim' },
    every: address.seconds('every'),
    request: (headers, signal) => downloadRateLimited({ url, headers }, POLICY, signal),
  });
  const isInArea = ({ lat = NaN, lon = NaN }: Report) =>
    boxes.some(([west, south, east, north]) => lon >= west && lon <= east && lat >= south && lat <= north);
  return {
    ...world,
    async *connect(signal) {
      for await (const delivery of world.connect(signal))
        yield { ...delivery, reports: delivery.reports.filter(isInArea) };
    },
  };
}
