import { DEFAULT_EXPIRY, type Expiry, KINDS } from '@datablock/core';
import { InvalidArgumentError } from 'commander';
import type { HistoryOptions } from '../recording/open-history.ts';
import { flag } from './flags.ts';

export interface HistoryFlags extends HistoryOptions {
  expire?: Expiry;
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
