import type { History } from '@datablock/history';
import { Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { causeOf, errnoOf, UsageError } from '../errors.ts';
import { loadZstd } from './encode.ts';
import { SegmentFolder } from './folder.ts';
import { LastHour } from './last-hour.ts';
import { LiveHistory } from './live-history.ts';
import { Recorder } from './recorder.ts';

/** How far back a server that starts late fills its memory from the bus. */
const CATCH_UP = { seconds: 600, bytes: 32 * 2 ** 20 };

export interface RecordingOptions {
  record?: string;
  /** Seconds. */
  keep?: number;
  history?: string;
}

interface ServerHistory {
  history: History;
  /** What has gone wrong with the recording, each a sentence. */
  notices(): string[];
  /** Writes out the last reports, and rejects if it cannot. */
  close(): Promise<void>;
}

/** Keeps what the bus carries: the last hour in memory, and with `record` all of it in a folder. */
export async function startHistory(
  bus: Pick<Bus, 'follow'>,
  { record, keep, history: shared }: RecordingOptions,
  warn: (text: string) => void,
): Promise<ServerHistory> {
  if (keep !== undefined && record === undefined) throw new UsageError('--keep needs --record');
  if (record !== undefined && shared !== undefined)
    throw new UsageError('--record and --history exclude each other: a recorder rewinds into its own folder');

  const recorder = record === undefined ? undefined : await Recorder.open(record, { keep, warn });
  const path = record ?? shared;
  const folder = path === undefined ? undefined : new SegmentFolder(path, warn);
  await folder?.refresh({ mayGrow: !recorder }).catch((error: unknown) => {
    if (recorder) return;
    // The recorder may be yet to start.
    if (errnoOf(error) === 'ENOENT') warn(`${path}: there is no such folder yet`);
    else
      throw new Error(`cannot read ${path}: ${errnoOf(error) === 'ENOTDIR' ? 'it is not a folder' : causeOf(error)}`);
  });

  const hour = new LastHour({ now, zstd: await loadZstd() });
  const history = new LiveHistory({ now, hour, recording: folder?.history, isOwn: recorder !== undefined });
  const running = new Subscription();
  running.add(folder?.follow(recorder ? undefined : (reports) => history.announce(reports)));
  running.add(
    bus.follow({ since: now() - CATCH_UP.seconds, bytes: CATCH_UP.bytes }, ({ reports }) => history.add(reports)),
  );
  if (recorder) {
    const after = folder?.segments.findLast(({ position }) => position !== undefined)?.position;
    running.add(bus.follow({ after, since: 0 }, ({ reports, position }) => recorder.add(reports, position)));
  }
  return {
    history,
    notices: () => (recorder?.problem ? [recorder.problem] : []),
    async close() {
      running.unsubscribe();
      await recorder?.close();
    },
  };
}
