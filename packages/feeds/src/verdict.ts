import { InputError } from './format.ts';
import type { ReportReader } from './reading.ts';

/** This error means that a file was read to its end, and held no position. */
export class NoPositionsError extends InputError {}

/** Once a file has been read, this returns a notice of any skipped rows, or throws if the file had no position. */
export function verdictOn({ skipped, skips }: ReportReader, positioned: boolean): string | undefined {
  const rows = `${skipped.toLocaleString('en')} ${skipped === 1 ? 'row' : 'rows'}`;
  const notice = skipped > 0 ? `skipped ${rows} (${skips.join('; ')})` : undefined;
  if (!positioned) throw new NoPositionsError(`it has no positions${notice ? `: ${notice}` : ''}`);
  return notice;
}
