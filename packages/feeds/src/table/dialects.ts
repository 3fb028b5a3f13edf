import type { Columns } from './columns.ts';
import type { DateOrder } from './time.ts';
import type { Quantity } from './units.ts';

/** What is known of a publisher's tables, and need not be guessed. */
interface Dialect {
  /** The columns by which it is known. */
  keys: string[];
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** A file is one flight, whose callsign may be missing in some rows, and whose altitude is 0 on the ground. */
  oneFlight?: boolean;
  /** A column, and its words for what is not traffic. */
  fixtures?: { key: string; words: RegExp };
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
    fixtures: { key: 'typeofmobile', words: /^(base station|aton)$/i },
  },
};

export const dialectOf = (columns: Columns): Dialect | undefined =>
  Object.values(DIALECTS).find(({ keys }) => keys.every((key) => columns.withKey(key)));
