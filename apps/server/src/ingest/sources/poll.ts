import type { Report } from '@datablock/core';
import { type ReadOptions, ReportReader } from '@datablock/feeds';
import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { now, sleep } from '../../clock.ts';
import { runSteps, Turns } from '../../steps.ts';
import type { DownloadResponse } from './download.ts';
import type { Delivery, Feed } from './feed.ts';
import { SnapshotDiffer } from './snapshot-differ.ts';

/** A feed is polled every `every` seconds, and its servers make a new snapshot within `period` seconds. */
interface PollTiming {
  every: number;
  period: number;
  /** Data is stale after this many seconds without a change. A longer lag is taken for an error of the feed's clock. */
  staleAfter: number;
}

/** A receiver rewrites its file every second. */
const DEFAULT_TIMING: PollTiming = { every: 1, period: 0, staleAfter: 30 };
const FORMAT_TIMINGS: Partial<Record<string, PollTiming>> = {
  // GTFS-Realtime's best practices ask for a new snapshot within 30 s, and for nothing older than 90 s.
  'gtfs-rt': { every: 5, period: 30, staleAfter: 90 },
  // A SIRI response is large, and vehicles report only every 10 to 30 s.
  'siri-vm': { every: 10, period: 30, staleAfter: 90 },
  vatsim: { every: 15, period: 15, staleAfter: 90 },
  opensky: { every: 1, period: 10, staleAfter: 30 },
};

/** Text is decoded this many bytes at a time. A table's schema is inferred from the first chunk, so it is no shorter. */
const CHUNK_BYTES = 2 ** 20;

interface PollOptions extends Omit<Feed, 'connect'> {
  options: ReadOptions;
  /** The user may set the seconds between polls, in place of the format's default. */
  every?: number;
  /** A snapshot may be this many seconds old when it is served, in place of the format's default. */
  maxAge?: number;
  /** The prefix goes before ids that are unique only within one feed, as a fleet's vehicle numbers are. */
  idPrefix?: string;
  /** This may add to the reports of a receiver's snapshot, before they are compared with the last. */
  complete?: (listed: Report[]) => void;
  /** A request is sent with the given headers as soon as the service's rate limit allows. */
  request: (headers: Record<string, string>, signal: AbortSignal) => Promise<DownloadResponse>;
}

export function pollFeed({
  name,
  credit,
  options,
  every,
  maxAge,
  idPrefix = '',
  complete,
  request,
}: PollOptions): Feed {
  const differ = new SnapshotDiffer();
  let timing = DEFAULT_TIMING;
  let latest: { clock?: number; isEmpty: boolean; notice?: string } | undefined;
  let changedAt = now();
  let conditions: Record<string, string> = {};

  async function read({ body, headers, clockSkew, duration }: DownloadResponse): Promise<Omit<Delivery, 'problem'>> {
    if (!body) return { reports: [] };
    const { listed, clock, format = '', notices } = await decode(body, options);
    timing = FORMAT_TIMINGS[format] ?? DEFAULT_TIMING;
    // Behind a load balancer, one server may be a snapshot behind another.
    const behind = (latest?.clock ?? NaN) - (clock ?? NaN);
    if (behind > 0 && behind <= 2 * timing.period) return { reports: [] };

    latest = { clock, isEmpty: listed.length === 0, notice: notices.at(-1) };
    conditions = conditionalHeaders(headers);
    const isFleet = format === 'gtfs-rt' || format === 'siri-vm';
    if (isFleet) for (const report of listed) report.id = idPrefix + report.id;
    if (format === 'readsb') complete?.(listed);
    const changes = await runSteps(differ.changes(listed, clock));
    if (changes.length > 0) changedAt = now();
    const reports = isFleet ? changes.concat(differ.rollCall(listed, clock)) : changes;
    const clockAge = (maxAge ?? timing.staleAfter) + duration;
    return { reports, clock, clockAge, clockSkew, notices: latest.isEmpty ? [] : notices };
  }

  return {
    name,
    credit,
    async *connect(signal) {
      for (;;) {
        const started = now();
        const delivery = await read(await request(conditions, signal));
        if (latest?.isEmpty) changedAt = now();
        const stale = now() - changedAt > timing.staleAfter ? 'its data has stopped changing' : undefined;
        yield { ...delivery, problem: latest?.isEmpty ? latest.notice : stale };
        const interval = every ?? timing.every;
        await sleep(Math.min(interval, started + interval - now()), signal);
      }
    },
  };
}

/** Last-Modified has whole seconds, so a date that is not yet past could hide a second change (RFC 9110, 8.8.2.2). */
function conditionalHeaders({ etag, date, 'last-modified': modified }: IncomingHttpHeaders): Record<string, string> {
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(modified && modified !== date && { 'if-modified-since': modified }),
  };
}

async function decode(body: Uint8Array, options: ReadOptions) {
  const notices: string[] = [];
  // The reader judges the encoding by the first chunk too, so only UTF-8 is cut up.
  const size = isUtf8(body) ? CHUNK_BYTES : body.length;
  const chunks = Array.from({ length: Math.ceil(body.length / size) }, (_, i) =>
    body.subarray(i * size, (i + 1) * size),
  );
  const reader = new ReportReader({ chunks, now, notice: (text) => notices.push(text) }, options);
  const batches: Report[][] = [];
  const turns = new Turns();
  for await (const batch of reader) {
    batches.push(batch);
    await turns.pause();
  }
  const listed = batches.flat();
  if (listed.length === 0 && reader.skipped > 0) throw new Error(`its answer cannot be read (${reader.skips[0]})`);
  return { listed, clock: reader.clock, format: reader.format, notices };
}
