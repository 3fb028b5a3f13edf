import { reportsOf, SegmentError, SegmentScan, startsAsMcap } from '@datablock/history';
import { type Format, InputError } from '../decoder/format.ts';

/** This format reads a segment of one of datablock's own recordings. */
export const mcap: Format = {
  name: 'mcap',
  recognises: ({ bytes }) => startsAsMcap(bytes),
  async *decodeFile(file, context) {
    const scan = new SegmentScan();
    try {
      for await (const { block } of scan.blocks(file)) {
        for (const report of reportsOf(block)) context.report(report);
        yield;
      }
    } catch (error) {
      throw error instanceof SegmentError ? new InputError(error.message) : error;
    }
    if (scan.warning) context.notice(scan.warning);
  },
};
