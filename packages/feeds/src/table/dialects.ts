import type { ColumnSet } from './columns.ts';
import type { DateOrder } from './time.ts';
import type { Quantity } from './units.ts';

/** A dialect states what is known of one publisher's tables, and so need not be inferred. */
interface Dialect {
  /** A table is in this dialect if it has all of these columns. */
  keys: string[];
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** Each file is one flight. Its callsign may be missing from some rows, and its altitude is 0 on the ground. */
  oneFlight?: boolean;
  /** Rows in which this column has one of these words are fixed stations, not traffic. */
  stations?: { key: string; words: RegExp };
}

const DIALECTS: Record<string, Dialect> = {
  openSky: { keys: ['velocity', 'baroaltitude'], units: { speed: 'm/s', altitude: 'm', verticalRate: 'm/s' } },
  flightradar24: {
    keys: ['timestamp', 'utc', 'callsign', 'position', 'altitude', 'speed', 'direction'],
    units: { speed: 'kt', altitude: 'ft' },
    oneFlight: true,
  },
  danishMaritimeAuthority: {
    keys: ['typeofmobile', 'mmsi'],
    dateOrder: 'dmy',
    stations: { key: 'typeofmobile', words: /^(base station|aton)$/i },
  },
};

export const dialectOf = (columns: ColumnSet): Dialect | undefined =>
  Object.values(DIALECTS).find(({ keys }) => keys.every((key) => columns.withKey(key)));
