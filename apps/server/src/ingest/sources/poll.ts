import type { Report } from '@datablock/core';
import { type ReadOptions, ReportReader } from '@datablock/feeds';
import { now, sleep } from '../../clock.ts';
import { FixDeduplicator } from './deduplicator.ts';
import type { DownloadResponse } from './download.ts';
import type { Delivery, Feed } from './retry.ts';

/** All in seconds. */
interface Rhythm {
  /** Between polls. */
  every: number;
  /** How old a sound snapshot may be when it is served. */
  age: number;
  /** For how long it may repeat itself before the viewer is told. */
  stale: number;
}

/** A receiver rewrites its file every second. */
const USUAL: Rhythm = { every: 1, age: 0, stale: 30 };
const RHYTHMS: Partial<Record<string, Rhythm>> = {
  // Its best practices ask for a new snapshot within 30 s, and nothing older than 90.
  'gtfs-rt': { every: 5, age: 30, stale: 90 },
  opensky: { every: 1, age: 10, stale: 30 },
};

interface Polling extends Omit<Feed, 'connect'> {
  options: ReadOptions;
  /** Seconds between polls, if not the format's usual. */
  every?: number;
  /** Goes before ids that mean something only within this feed, as a fleet's numbers do. */
  idPrefix?: string;
  /** Makes one request with these headers, once the service's limits allow. */
  ask: (headers: Record<string, string>, signal: AbortSignal) => Promise<DownloadResponse>;
}

/** Polls for a document of any format. */
export function pollFeed({ name, credit, options, every, idPrefix = '', ask }: Polling): Feed {
  const repeats = new FixDeduplicator();
  let rhythm = USUAL;
  let latest: { clock?: number; isEmpty: boolean; notice?: string } | undefined;
  let changed = now();
  let conditions: Record<string, string> = {};

  async function read({ body, headers }: DownloadResponse): Promise<Omit<Delivery, 'problem'>> {
    if (!body) return { reports: [] };
    const { listed, clock, format = '', notices } = await decode(body, options);
    rhythm = RHYTHMS[format] ?? USUAL;
    // Behind a load balancer, one server may be a snapshot behind another.
    const behind = (latest?.clock ?? NaN) - (clock ?? NaN);
    if (behind > 0 && behind <= 2 * rhythm.age) return { reports: [] };

    latest = { clock, isEmpty: listed.length === 0, notice: notices.at(-1) };
    conditions = conditionsFor(headers);
    if (format === 'gtfs-rt') for (const report of listed) report.id = idPrefix + report.id;
    return {
      reports: repeats.drop(listed, clock),
      clock,
      clockAge: rhythm.age,
      notices: latest.isEmpty ? [] : notices,
    };
  }

  return {
    name,
    credit,
    async *connect(signal) {
      for (;;) {
        const started = now();
        const delivery = await read(await ask(conditions, signal));
        if (delivery.reports.length > 0 || latest?.isEmpty) changed = now();
        const stale = now() - changed > rhythm.stale ? 'its data has stopped changing' : undefined;
        yield { ...delivery, problem: latest?.isEmpty ? latest.notice : stale };
        const interval = every ?? rhythm.every;
        await sleep(Math.min(interval, started + interval - now()), signal);
      }
    },
  };
}

/** Dates have whole seconds, so one that is not yet past could hide a second change within it (RFC 9110, 8.8.2.2). */
function conditionsFor({ etag, date, 'last-modified': modified }: DownloadResponse['headers']): Record<string, string> {
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(modified && modified !== date && { 'if-modified-since': modified }),
  };
}

async function decode(body: Uint8Array, options: ReadOptions) {
  const notices: string[] = [];
  const reading = new ReportReader({ chunks: [body], now, notice: (text) => notices.push(text) }, options);
  const batches: Report[][] = [];
  for await (const batch of reading) batches.push(batch);
  const listed = batches.flat();
  if (listed.length === 0 && reading.skipped > 0) throw new Error(`its answer cannot be read (${reading.skips[0]})`);
  return { listed, clock: reading.clock, format: reading.format, notices };
}
