import { OWN_LIMITS } from '@datablock/core';

const MEGABYTE = 2 ** 20;

/** These limits bound the time and memory that a malformed input can take. Each is well above real use. */
export const INPUT_LIMITS = {
  /** This many bytes are sampled to sniff the format, and again to detect the encoding. */
  sampleBytes: 64 * 1024,
  lineLength: MEGABYTE,
  /** One JSON value or XML element may be this long. A snapshot of the world's aircraft has about 10 MB. */
  valueLength: 128 * MEGABYTE,
  depth: 64,
  columns: 2000,
  rowGroupRows: 5_000_000,
  /** A streamed input whose format needs random access is buffered in memory, up to this size. */
  bufferedBytes: 512 * MEGABYTE,
  /** Gzip or zip may expand to this size, or by this ratio if that is more. Real tracks compress about 10 to 1. */
  inflatedBytes: 64 * MEGABYTE,
  compressionRatio: 200,
  /** A report's id and its other texts may have this many characters. */
  id: 128,
  text: OWN_LIMITS.text,
};

export const formatMegabytes = (bytes: number) => `${Math.round(bytes / MEGABYTE)} MB`;
