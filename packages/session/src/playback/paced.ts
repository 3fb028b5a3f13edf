import type { Report } from '@datablock/core';
import type { ReportBatches } from '@datablock/history';
import { firstValueFrom, timer } from 'rxjs';

/** Tracking this many takes about a fiftieth of a second. */
const REPORTS_AT_ONCE = 5000;

/** The same reports, with pauses in which other viewers are served. */
export async function* paced(batches: ReportBatches): AsyncGenerator<Report[]> {
  let left = REPORTS_AT_ONCE;
  for await (const batch of batches) {
    for (let at = 0; at < batch.length;) {
      const slice = batch.slice(at, at + left);
      yield slice;
      at += slice.length;
      left -= slice.length;
      if (left > 0) continue;
      await firstValueFrom(timer(0));
      left = REPORTS_AT_ONCE;
    }
  }
}
