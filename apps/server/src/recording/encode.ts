import { compress, init } from '@bokuweb/zstd-wasm';
import { BlockCutter, packBlock, type ReportBatches, SegmentWriter } from '@datablock/history';

/** Higher zstd levels save only a few percent, and take several times as long. */
const ZSTD_LEVEL = 3;

let loading: Promise<void> | undefined;

export async function loadZstd(): Promise<(bytes: Uint8Array) => Uint8Array> {
  await (loading ??= init());
  return (bytes) => compress(bytes, ZSTD_LEVEL);
}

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
