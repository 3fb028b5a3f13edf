import type { Report } from '@datablock/core';
import type { ReportBatches } from '@datablock/history';
import { firstValueFrom, timer } from 'rxjs';

/** Tracking this many reports takes about a fiftieth of a second. */
const REPORTS_PER_SLICE = 5000;

/** Passes reports on in slices, and yields to the event loop between them so that other viewers are served. */
export async function* timeSliced(batches: ReportBatches): AsyncGenerator<Report[]> {
  let left = REPORTS_PER_SLICE;
  for await (const batch of batches) {
    for (let at = 0; at < batch.length;) {
      const slice = batch.slice(at, at + left);
      yield slice;
      at += slice.length;
      left -= slice.length;
      if (left > 0) continue;
      await firstValueFrom(timer(0));
      left = REPORTS_PER_SLICE;
    }
  }
}
