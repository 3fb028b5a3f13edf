const MEGABYTE = 2 ** 20;

/** Each is well above real use. They bound the time and memory that a broken input can take. */
export const LIMITS = {
  /** Bytes that are looked at to tell the format, and again to tell the encoding. */
  sample: 64 * 1024,
  /** Characters in a line. */
  line: MEGABYTE,
  /** Characters in one JSON value or XML element. A snapshot of the world's aircraft has about 10 MB. */
  value: 128 * MEGABYTE,
  /** Levels of JSON or XML. */
  depth: 64,
  /** Columns of a table, and rows that a Parquet file packs together. */
  columns: 2000,
  rowGroup: 5_000_000,
  /** Bytes of an input that has to be held whole, because it came as a stream and needs random access. */
  wholeFile: 512 * MEGABYTE,
  /** Bytes that gzip or zip may always unpack to, and how many times its packed size beyond that. Tracks pack about 10 to 1. */
  unpacked: 64 * MEGABYTE,
  unpackedRatio: 200,
  /** Characters in an id, and in any other text of a report. */
  id: 128,
  text: 64,
};

export const megabytes = (bytes: number) => `${Math.round(bytes / MEGABYTE)} MB`;
