import { clamp } from '@datablock/core';
import type { TimelineStatus } from '@datablock/proto';

export type TimelineRange = Pick<TimelineStatus, 'start' | 'end'>;

export const DAY_S = 86_400;
/** Times are shown in whole seconds, so the rounded start and end must count as within the traffic. */
const SLACK_S = 1;

const TIME = /^(?:(\d{4}-\d\d-\d\d)(?:[T\s]+|$))?(?:(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)?\s*(?:Z|UTC)?$/i;

export const isoText = (time: number) => new Date(time * 1000).toISOString().replace(/\.\d+/, '');

export const timeText = (time: number) => isoText(time).replace('T', ' ').slice(0, -1);

/** Parses a date, a time of day, or both. A bare time is on the day of `near`, or the adjacent day that is in range. */
export function parseUtc(text: string, context?: { near: number; range: TimelineRange }): number | undefined {
  const [, date, hour, minute = '0', second = '0'] = (TIME.exec(text.trim()) ?? []) as (string | undefined)[];
  if (!(date ?? hour) || Number(hour) > 23 || Number(minute) > 59 || Number(second) >= 60) return undefined;
  const seconds = Number(hour ?? 0) * 3600 + Number(minute) * 60 + Number(second);
  if (date) {
    const midnight = Date.parse(date) / 1000;
    // Date.parse takes 30 February for a day in March, so the date is checked by printing it.
    return Number.isFinite(midnight) && isoText(midnight).startsWith(date) ? midnight + seconds : undefined;
  }
  if (!context) return undefined;
  const today = Math.floor(context.near / DAY_S) * DAY_S + seconds;
  return [today, today - DAY_S, today + DAY_S].find((time) => !whyOutside(time, context.range)) ?? today;
}

export const notATime = (text: string, example: number) =>
  `“${text.slice(0, 40)}” is not a time. Type one in UTC, such as ${timeText(example)} or ${timeText(example).slice(11, 16)}.`;

export function whyOutside(time: number, { start, end }: TimelineRange): string | undefined {
  if (Math.abs(time - clamp(time, start, end)) <= SLACK_S) return undefined;
  const side = time < start ? 'before' : 'after';
  return `${timeText(time)} is ${side} the traffic, which runs from ${timeText(start)} to ${timeText(end)} UTC.`;
}
