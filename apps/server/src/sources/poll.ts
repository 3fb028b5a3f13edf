import type { Report } from '@datablock/core';
import { Reading, type ReadOptions } from '@datablock/feeds';
import { setTimeout as sleep } from 'node:timers/promises';
import { download } from './download.ts';
import { Repeats } from './repeats.ts';
import { now, type Feed } from './source.ts';

/** Seconds between polls: a receiver rewrites its file this often. */
const INTERVAL = 1;
/** Seconds that an answer may take. */
const TIMEOUT = 10;
/** Seconds for which a feed may repeat itself before the viewer is told. */
const STALE = 30;

/** Polls a URL for a document of any format. */
export function pollFeed(url: URL, options: ReadOptions): Feed {
  const repeats = new Repeats();
  let changed = now();
  return {
    name: url.origin + url.pathname,
    silence: INTERVAL + TIMEOUT,
    async *connect(signal) {
      for (;;) {
        const started = now();
        const { listed, clock } = await decode(await download(url, signal), options);
        const reports = repeats.drop(listed);
        if (reports.length > 0 || listed.length === 0) changed = now();
        yield { reports, clock, problem: now() - changed > STALE ? 'its data has stopped changing' : undefined };
        await sleep(1000 * Math.min(INTERVAL, Math.max(0, started + INTERVAL - now())), undefined, { signal });
      }
    },
  };
}

async function decode(body: Uint8Array, options: ReadOptions) {
  const reading = new Reading({ chunks: [body], now }, options);
  const batches: Report[][] = [];
  for await (const batch of reading) batches.push(batch);
  const listed = batches.flat();
  if (listed.length === 0 && reading.skipped > 0) throw new Error(`its answer cannot be read (${reading.skips[0]})`);
  return { listed, clock: reading.clock };
}
