import { InputError } from './format.ts';
import type { ReportReader } from './reading.ts';

/** A file that was read to its end, and had no position. */
export class NoPositionsError extends InputError {}

/** The last word on a file that has been read: a notice of what was skipped, if anything was, or a refusal. */
export function verdictOn({ skipped, skips }: ReportReader, positioned: boolean): string | undefined {
  const rows = `${skipped.toLocaleString('en')} ${skipped === 1 ? 'row' : 'rows'}`;
  const notice = skipped > 0 ? `skipped ${rows} (${skips.join('; ')})` : undefined;
  if (!positioned) throw new NoPositionsError(`it has no positions${notice ? `: ${notice}` : ''}`);
  return notice;
}
