import type { ReadOptions } from '@datablock/feeds';
import type { History } from '@datablock/viewer';
import { UsageError } from '../errors.ts';
import { isoTime, say } from './output.ts';

export interface HistoryFlags extends ReadOptions {
  from?: number;
}

/** The files as one history, which must reach the time that `--from` gives. */
export async function openHistory(paths: string[], { from, ...flags }: HistoryFlags): Promise<History> {
  const [{ MemoryHistory }, { loadReports }] = await Promise.all([
    import('@datablock/viewer'),
    import('../files/read.ts'),
  ]);
  const history = new MemoryHistory(await loadReports(paths, { ...flags, notice: say }));
  const span = `the traffic, which runs from ${isoTime(history.start)} to ${isoTime(history.end)}`;
  if (from !== undefined && from > history.end) throw new UsageError(`--from ${isoTime(from)} is after ${span}`);
  if (from !== undefined && from < history.start) say(`--from ${isoTime(from)} is before ${span}`);
  return history;
}
