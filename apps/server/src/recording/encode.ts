import { BlockCutter, packBlock, type ReportBatches, SegmentWriter } from '@datablock/history';
import { loadZstd } from './zstd.ts';

/** The reports are encoded as one segment. They must come in time order, or nearly so. */
export async function* encodeRecording(batches: ReportBatches, position?: string): AsyncGenerator<Uint8Array> {
  const writer = new SegmentWriter(await loadZstd());
  const cutter = new BlockCutter();
  for await (const batch of batches) {
    for (const report of batch) {
      const full = cutter.add(report);
      if (full) yield writer.add(packBlock(full));
    }
  }
  if (cutter.reports.length > 0) yield writer.add(packBlock(cutter.take()));
  yield writer.finish({ position });
}
