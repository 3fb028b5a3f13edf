import type { Expiry } from '@datablock/core';
import type { History } from '@datablock/history';
import { Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { causeOf, errnoOf, UsageError } from '../errors.ts';
import { SegmentFolder } from './folder.ts';
import { LastHour } from './last-hour.ts';
import { LiveHistory } from './live-history.ts';
import { Recorder } from './recorder.ts';
import { loadZstd } from './zstd.ts';

/** A server that starts late fills its in-memory history from this far back on the bus. */
const CATCH_UP = { seconds: 600, bytes: 32 * 2 ** 20 };

/** A recorder can read what it has evicted from its folder, and so keeps less of the last hour in memory. */
const RECORDER_HOUR_BYTES = 32 * 2 ** 20;

export interface RecordingOptions {
  record?: string;
  /** The retention period is in seconds. */
  keep?: number;
  history?: string;
  expiry?: Expiry;
}

interface ServerHistory {
  history: History;
  /** Each notice is a sentence that tells viewers what has gone wrong with the recording. */
  notices(): string[];
  /** Closing flushes the last reports to disk, and rejects if it cannot. */
  close(): Promise<void>;
}

/** A server keeps the last hour of the bus in memory, and with `record` keeps all of it in a folder. */
export async function startHistory(
  bus: Pick<Bus, 'subscribe'>,
  { record, keep, history: shared, expiry }: RecordingOptions,
  warn: (text: string) => void,
): Promise<ServerHistory> {
  if (keep !== undefined && record === undefined) throw new UsageError('--keep needs --record');
  if (record !== undefined && shared !== undefined)
    throw new UsageError('--record and --history exclude each other: a recorder rewinds into its own folder');

  const hour = new LastHour({
    now,
    expiry,
    maxBytes: record === undefined ? undefined : RECORDER_HOUR_BYTES,
    zstd: await loadZstd(),
  });
  const beforeFlush = () => hour.cut();
  const recorder = record === undefined ? undefined : await Recorder.open(record, { keep, warn, beforeFlush });
  const path = record ?? shared;
  const folder = path === undefined ? undefined : new SegmentFolder(path, warn, () => recorder?.written);
  await folder?.refresh({ mayGrow: !recorder }).catch((error: unknown) => {
    if (recorder) return;
    // The process that records into a shared folder may not have started yet.
    if (errnoOf(error) === 'ENOENT') warn(`${path}: there is no such folder yet`);
    else
      throw new Error(`cannot read ${path}: ${errnoOf(error) === 'ENOTDIR' ? 'it is not a folder' : causeOf(error)}`);
  });

  const history = new LiveHistory({ now, hour, recording: folder?.history, isOwnRecording: recorder !== undefined });
  const subscriptions = new Subscription();
  subscriptions.add(folder?.watch(recorder ? undefined : (block) => hour.noteArrival(block)));
  // A recorder resumes where its folder ends, and so has all that came before.
  const start = recorder
    ? { after: folder?.segments.findLast(({ position }) => position !== undefined)?.position, since: 0 }
    : { since: now() - CATCH_UP.seconds, bytes: CATCH_UP.bytes };
  hour.blocks$.subscribe((block) => recorder?.add(block));
  subscriptions.add(bus.subscribe(start, ({ reports, position }) => history.add(reports, position)));
  return {
    history,
    notices: () => (recorder?.problem ? [recorder.problem] : []),
    async close() {
      subscriptions.unsubscribe();
      await recorder?.close();
    },
  };
}
