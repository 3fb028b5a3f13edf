import type { ReadOptions } from '@datablock/feeds';
import { type History, surveyHistory, timeExtentOf } from '@datablock/history';
import { UsageError } from '../errors.ts';
import { formatTime, printDiagnostic } from '../terminal.ts';
import { openFiles } from './open-files.ts';

export interface HistoryOptions extends ReadOptions {
  from?: number;
}

/** The files are opened as one history, which must reach the time that `--from` gives. */
export async function openHistory(
  paths: string[],
  { from, ...flags }: HistoryOptions,
  { follow = false } = {},
): Promise<History> {
  const history = await surveyHistory(await openFiles(paths, { ...flags, follow, notice: printDiagnostic }));
  const { start, end } = timeExtentOf(history);
  const range = `the traffic, which runs from ${formatTime(start)} to ${formatTime(end)}`;
  if (from !== undefined && from > end) throw new UsageError(`--from ${formatTime(from)} is after ${range}`);
  if (from !== undefined && from < start) printDiagnostic(`--from ${formatTime(from)} is before ${range}`);
  const outliers = history.survey?.extent?.outliers;
  if (outliers && from === undefined && !history.survey.isSnapshot)
    printDiagnostic(
      `playing ${formatTime(history.start)} to ${formatTime(history.end)}, without ${outliers} stale or misdated ` +
        `position${outliers === 1 ? '' : 's'}; --from can reach any time from ${formatTime(start)} to ${formatTime(end)}`,
    );
  return history;
}
