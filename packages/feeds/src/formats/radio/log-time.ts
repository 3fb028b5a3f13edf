import { parseTime } from '../../table/time.ts';

/** The years 2000 to 2100, in seconds. Other numbers beside a message are counters or signal strengths. */
const [EARLIEST, LATEST] = [9.46e8, 4.1e9];
const LONGEST = 60;

/** The date and time that a logger wrote before or after a message, or NaN. */
export function logTime(text: string): number {
  if (text.length > LONGEST) return NaN;
  const time = parseTime(text.replace(/^[\s,;|"[]+|[\s,;|:>"\]-]+$/g, ''), 'dmy');
  return time > EARLIEST && time < LATEST ? time : NaN;
}
