import { BlockCutter, packBlock, type PackedBlock, type ReportBatches, SegmentWriter } from '@datablock/history';
import { loadZstd } from './zstd.ts';

/** The reports are encoded as one segment. They must come in time order, or nearly so. */
export const encodeRecording = (batches: ReportBatches) => encodeSegment(packedBlocksOf(batches));

export async function* encodeSegment(
  blocks: AsyncIterable<PackedBlock>,
  position?: string,
): AsyncGenerator<Uint8Array> {
  const writer = new SegmentWriter(await loadZstd());
  for await (const block of blocks) yield writer.add(block);
  yield writer.finish({ position });
}

async function* packedBlocksOf(batches: ReportBatches): AsyncGenerator<PackedBlock> {
  const cutter = new BlockCutter();
  for await (const batch of batches) {
    for (const report of batch) {
      const full = cutter.add(report);
      if (full) yield packBlock(full);
    }
  }
  if (cutter.reports.length > 0) yield packBlock(cutter.take());
}
