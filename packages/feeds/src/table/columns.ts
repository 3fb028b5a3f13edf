import { type Kind, REPORT_FIELDS } from '@datablock/core';
import { type ColumnField, InputError, quote, type ReadOptions } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import type { DateOrder } from '../values/time.ts';
import type { Quantity } from '../values/units.ts';
import { COLUMN_FIELDS, type ColumnName, parseColumnName, withoutGroups } from './names.ts';

const KIND_HINTS: [Kind, RegExp][] = [
  ['vessel', /^(mmsi|imo|vessel.*|ship.*|boat.*|yacht.*|ais.*|navstatus|navigationalstatus|draught)$/],
  ['aircraft', /^(icao.*|hex|hexident|modes|squawk|flight.*|aircraft.*|altbaro|baroaltitude|tail.*|onground)$/],
  [
    'vehicle',
    /^(vehicle.*|vehid|vid|routetag|bus|busid|truck.*|tripid|routeid|routename|(licen[cs]e)?plate|odometer)$/,
  ],
  ['vessel', /^sog$/],
  ['aircraft', /^callsign$/],
];

export interface TableColumn extends ColumnName {
  index: number;
  /** The name is spelled as in the file. It is empty in a table with no header. */
  name: string;
  /** Messages call the column by its quoted name, or else by its number. */
  label: string;
}

/** The column set matches the names of a header to the fields of a report. */
export class ColumnSet {
  readonly all: TableColumn[] = [];
  readonly #options: ReadOptions;

  /** `units` are the cells of a row of units. */
  constructor(names: string[], options: ReadOptions, units: string[] = []) {
    this.#options = options;
    names.slice(0, INPUT_LIMITS.columns).forEach((name, i) => this.add(name, units[i]));
  }

  add(spelling: string, unit?: string): TableColumn {
    const [index, name] = [this.all.length, spelling.trim()];
    const label = name ? quote(name) : `column ${index + 1}`;
    this.all.push({ index, name, label, ...parseColumnName(name, unit) });
    return this.all[index];
  }

  withKey(key: string): TableColumn | undefined {
    return this.all.find((column) => column.key === key);
  }

  /** A table that datablock wrote is native, and its cells are taken literally. */
  get isNative(): boolean {
    return NATIVE_COLUMNS.every((name, i) => this.all.at(i)?.name === name);
  }

  get hasHeader(): boolean {
    return this.all.some(({ name }) => name);
  }

  /** The user has named the field's column, or has said with an empty name that there is none. */
  isChosen(field: ColumnField): boolean {
    return this.#options.columns?.[field] !== undefined;
  }

  /** Several columns may match a field, and the likeliest comes first. */
  candidates(field: ColumnField): TableColumn[] {
    const chosen = this.#options.columns?.[field]?.toLowerCase();
    if (chosen === undefined) return this.all.filter((one) => one.field === field).sort((a, b) => a.rank - b.rank);
    if (chosen === '') return [];
    const matches = [
      this.all.filter(({ name }) => name.toLowerCase() === chosen),
      this.all.filter(({ name }) => withoutGroups(name.toLowerCase()) === withoutGroups(chosen)),
      this.all.filter(({ index }) => String(index + 1) === chosen),
    ];
    return matches.find((columns) => columns.length > 0) ?? [];
  }

  /** A column is free if neither its name nor the user gives it a field, so that only its values can. */
  free(): TableColumn[] {
    const chosen = COLUMN_FIELDS.flatMap((field) => (this.isChosen(field) ? this.candidates(field) : []));
    return this.all.filter((column) => !column.field && !chosen.includes(column));
  }

  /** It is an error for `--columns` to name a column that the table does not have. */
  checkOptions() {
    for (const field of COLUMN_FIELDS) {
      const chosen = this.#options.columns?.[field];
      if (!chosen || this.candidates(field).length > 0) continue;
      const others = this.hasHeader ? `there are ${this.list()}` : `with no header, they are 1 to ${this.all.length}`;
      throw new InputError(`no column is called "${chosen}"; ${others}`);
    }
  }

  /** Some columns imply the kind of target, as `mmsi` implies a vessel. */
  kind(): Kind | undefined {
    return this.isNative
      ? undefined
      : KIND_HINTS.find(([, pattern]) => this.all.some(({ key }) => pattern.test(key)))?.[0];
  }

  list(): string {
    return this.all.map(({ label }) => label).join(', ');
  }
}

/** A column's number does not count here, since any line of enough cells would have it. */
export function hasPositionColumns(names: string[], options: ReadOptions): boolean {
  const columns = new ColumnSet(names, options);
  const has = (field: ColumnField) =>
    !/^\d+$/.test(options.columns?.[field] ?? '') && columns.candidates(field).length > 0;
  // A title line may contain the word "position", so that name counts only beside a time or an id.
  return (has('lat') && has('lon')) || ((has('position') || has('lonlat')) && (has('time') || has('id')));
}

/** The same few sets of keys recur in every record, so the test for position columns is memoised. */
export function positionTester(options: ReadOptions) {
  const cache = new Map<string, boolean>();
  return (names: string[]) => {
    if (cache.size > INPUT_LIMITS.columns) cache.clear();
    const key = names.join('\n');
    const answer = cache.get(key) ?? hasPositionColumns(names, options);
    cache.set(key, answer);
    return answer;
  };
}

/** A dialect states what is known of one publisher's tables, and so need not be inferred. */
interface Dialect {
  /** A table is in this dialect if it has all of these columns. */
  keys: string[];
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** The column with this key tells the targets apart. */
  id?: string;
  /** Each file is one flight. Its callsign may be missing from some rows, and its altitude is 0 on the ground. */
  oneFlight?: boolean;
  /** Rows in which this column has one of these words are not traffic, and `what` says what they are. */
  leftOut?: { key: string; words: RegExp; what: string };
}

const DIALECTS: Record<string, Dialect> = {
  openSky: { keys: ['velocity', 'baroaltitude'], units: { speed: 'm/s', altitude: 'm', verticalRate: 'm/s' } },
  flightradar24: {
    keys: ['timestamp', 'utc', 'callsign', 'position', 'altitude', 'speed', 'direction'],
    units: { speed: 'kt', altitude: 'ft' },
    oneFlight: true,
  },
  flightAware: { keys: ['altitudechange', 'groundspeed'], units: { speed: 'kt', altitude: 'fl' } },
  danishMaritimeAuthority: {
    keys: ['typeofmobile', 'mmsi'],
    dateOrder: 'dmy',
    leftOut: { key: 'typeofmobile', words: /^(base station|aton)$/i, what: 'base stations and aids to navigation' },
  },
  traccar: {
    keys: ['deviceid', 'fixtime', 'valid'],
    id: 'deviceid',
    units: { speed: 'kt', altitude: 'm' },
    leftOut: { key: 'valid', words: /^(false|0)$/i, what: 'positions that are marked as not valid' },
  },
  traccarDatabase: { keys: ['deviceid', 'devicetime'], units: { altitude: 'm' } },
};

export const dialectOf = (columns: ColumnSet): Dialect | undefined =>
  Object.values(DIALECTS).find(({ keys }) => keys.every((key) => columns.withKey(key)));

/** The CSV and GeoJSON files that datablock writes have these columns, in this order. */
export const NATIVE_COLUMNS = Object.values(REPORT_FIELDS).map(({ column }) => column);
