import { DEFAULT_EXPIRY, type Expiry, KINDS } from '@datablock/core';
import type { ReadOptions } from '@datablock/feeds';
import type { History } from '@datablock/history';
import { InvalidArgumentError } from 'commander';
import { UsageError } from '../errors.ts';
import { formatTime, printDiagnostic } from '../terminal.ts';
import { flag } from './flags.ts';

export interface HistoryFlags extends ReadOptions {
  from?: number;
  expire?: Expiry;
}

/** The files are opened as one history, which must reach the time that `--from` gives. */
export async function openHistory(
  paths: string[],
  { from, ...flags }: HistoryFlags,
  { follow = false } = {},
): Promise<History> {
  const { openFiles } = await import('../recording/open-files.ts');
  const { timeExtentOf, surveyHistory } = await import('@datablock/history');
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

export const recordingFlags = () => [
  flag('--record <dir>', 'keep every report in this folder'),
  flag('--keep <duration>', 'delete what was recorded longer ago, such as 7d', duration),
  flag('--history <dir>', 'rewind into a folder that another process records'),
];

export const expiryFlag = () =>
  flag('--expire <kind=time,...>', 'how long a silent target stays, moving/standing, such as vehicle=5m/24h', expiry);

/** One time serves for both moving and standing targets. A repeated flag adds to the earlier ones. */
function expiry(text: string, earlier: Expiry = DEFAULT_EXPIRY): Expiry {
  const result = { ...earlier };
  for (const part of text.split(',')) {
    const [, name, moving = '', standing = moving] = /^\s*(\w+)=([^/]*)(?:\/(.*))?$/.exec(part) ?? [];
    const kind = KINDS.find((kind) => kind === name);
    if (!kind)
      throw new InvalidArgumentError(`Expected KIND=TIME or KIND=MOVING/STANDING, with one of ${KINDS.join(', ')}.`);
    result[kind] = { moving: duration(moving), standing: duration(standing) };
  }
  return result;
}

const SECONDS_IN: Partial<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

function duration(text: string): number {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?)([a-z])$/.exec(text.trim()) ?? [];
  const seconds = Number(count) * (SECONDS_IN[unit] ?? NaN);
  if (seconds > 0) return seconds;
  throw new InvalidArgumentError('Expected a number above 0 and s, m, h, d or w, such as 7d.');
}
