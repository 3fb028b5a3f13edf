import { parseTime } from '../../table/time.ts';

/** A number beside a message is a timestamp only within the years 2000 to 2100. Others are counters or signal levels. */
const [EARLIEST, LATEST] = [9.46e8, 4.1e9];
const LONGEST = 60;

/** Loggers write a timestamp before or after each message. Text that is not one gives NaN. */
export function logTime(text: string): number {
  if (text.length > LONGEST) return NaN;
  const time = parseTime(text.replace(/^[\s,;|"[]+|[\s,;|:>"\]-]+$/g, ''), 'dmy');
  return time > EARLIEST && time < LATEST ? time : NaN;
}
