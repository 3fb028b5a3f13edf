import { parseTimestamp } from '../../table/time.ts';

/** A number beside a message is a timestamp only within the years 2000 to 2100. Others are counters or signal levels. */
const [MIN_LOG_TIME, MAX_LOG_TIME] = [9.46e8, 4.1e9];
const MAX_TIMESTAMP_LENGTH = 60;

/** Loggers write a timestamp before or after each message. Text that is not one gives NaN. */
export function parseLogTime(text: string): number {
  if (text.length > MAX_TIMESTAMP_LENGTH) return NaN;
  const time = parseTimestamp(text.replace(/^[\s,;|"[]+|[\s,;|:>"\]-]+$/g, ''), 'dmy');
  return time > MIN_LOG_TIME && time < MAX_LOG_TIME ? time : NaN;
}
