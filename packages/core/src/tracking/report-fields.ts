import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT } from '../units.ts';
import { type BuiltInField, type Identity, KINDS, type Particulars, type Reception } from './report.ts';

export interface NumberSpec {
  /** An angle is a number that validation also brings into the range from 0 up to 360. */
  type: 'number' | 'angle';
  /** A value outside this range is impossible, and counts as unknown. */
  min: number;
  max: number;
  /** Feeds send round numbers in these units, SI first. A recording tries each, and keeps at most so many decimals. */
  units: number[];
  decimals: number;
}

interface TextSpec {
  type: 'text';
  /** A field with a fixed vocabulary returns the standard spelling of a valid code. Without this, the text is free. */
  parse?: (text: string) => string | undefined;
  lowerCase?: true;
  /** The search for a target looks in this field. */
  searchable?: true;
  /** The value was already true before it was first heard, so a converted file has it in earlier fixes too. */
  backfilled?: true;
}

interface FlagSpec {
  type: 'flag';
  /** A recording sets this bit for `false`. A flag without one is either true or left out. */
  falseBit?: number;
}

export type ValueSpec = NumberSpec | TextSpec | FlagSpec;

export type FieldSpec = ValueSpec & {
  /** The `key` fields say who, when and where. An `identity` field holds until it is replaced, and `motion` goes stale. */
  group: 'key' | 'identity' | 'motion';
  /** CSV and GeoJSON files have the field under this name, which states its unit so that no reader has to guess. */
  column: string;
  /** A recording sets this bit in the mask of a report that has the field. A released bit never changes. */
  bit?: number;
};

/** A time lies between the years 1900 and 2200. */
const TIME: NumberSpec = { type: 'number', min: -2.21e9, max: 7.26e9, units: [1], decimals: 3 };
/** Seven decimals of a degree are a centimetre. */
const degrees = (max: number): NumberSpec => ({ type: 'number', min: -max, max, units: [1], decimals: 7 });
/** Altitudes and speeds allow for anything from a submarine to a satellite in low orbit. */
const ALTITUDE: NumberSpec = { type: 'number', min: -12_000, max: 2e6, units: [1, FOOT], decimals: 3 };
const SPEED: NumberSpec = { type: 'number', min: 0, max: 10_000, units: [1, KNOT, KM_PER_HOUR], decimals: 3 };
const CLIMB: NumberSpec = { type: 'number', min: -5000, max: 5000, units: [1, FOOT_PER_MINUTE], decimals: 3 };
const ANGLE: NumberSpec = { type: 'angle', min: -360, max: 360, units: [1], decimals: 3 };
const DESCRIPTION: TextSpec = { type: 'text', searchable: true, backfilled: true };

const EMERGENCIES = ['none', 'general', 'lifeguard', 'minfuel', 'nordo', 'unlawful', 'downed', 'distress'];
const oneOf = (codes: readonly string[]) => (text: string) => (codes.includes(text) ? text : undefined);
const parseCategory = (text: string) => (/^[A-D][1-7]$/.test(text) ? text : undefined);
const parseSquawk = (text: string) => (/^[0-7]{1,4}$/.test(text) ? text.padStart(4, '0') : undefined);

/**
 * The plain fields of a report each have a row here, in the order of a CSV file's columns. Validation, the tracker's merging,
 * search, the CSV and GeoJSON writers and the recording's columns all follow from the rows.
 *
 * A new field takes a row at the end, with a bit above all others in this file. It also takes its type in report.ts, and
 * its lines in wire.proto and recording.proto, which a test compares with this table. Any decoder can then fill it in. A
 * `motion` field also needs a rule for when it goes stale, which the compiler asks for in the track estimator. A row adds
 * a column to converted tables, so a fact about the craft that should not have one goes in `PARTICULARS`.
 */
export const REPORT_FIELDS = {
  time: { group: 'key', column: 'time', bit: 0, ...TIME },
  id: { group: 'key', column: 'id', type: 'text', searchable: true },
  lat: { group: 'key', column: 'lat', bit: 1, ...degrees(90) },
  lon: { group: 'key', column: 'lon', bit: 2, ...degrees(180) },
  kind: { group: 'identity', column: 'kind', bit: 9, type: 'text', parse: oneOf(KINDS), backfilled: true },
  name: { group: 'identity', column: 'name', bit: 10, ...DESCRIPTION },
  altitude: { group: 'motion', column: 'altitude_m', bit: 3, ...ALTITUDE },
  speed: { group: 'motion', column: 'speed_mps', bit: 6, ...SPEED },
  course: { group: 'motion', column: 'course', bit: 7, ...ANGLE },
  heading: { group: 'motion', column: 'heading', bit: 8, ...ANGLE },
  verticalRate: { group: 'motion', column: 'vertical_rate_mps', bit: 4, ...CLIMB },
  selectedAltitude: { group: 'motion', column: 'selected_altitude_m', bit: 5, ...ALTITUDE },
  onGround: { group: 'motion', column: 'on_ground', bit: 20, type: 'flag', falseBit: 19 },
  registration: { group: 'identity', column: 'registration', bit: 11, ...DESCRIPTION },
  type: { group: 'identity', column: 'type', bit: 12, ...DESCRIPTION },
  category: { group: 'identity', column: 'category', bit: 13, type: 'text', parse: parseCategory, backfilled: true },
  origin: { group: 'identity', column: 'origin', bit: 14, ...DESCRIPTION },
  destination: { group: 'identity', column: 'destination', bit: 15, ...DESCRIPTION },
  squawk: { group: 'identity', column: 'squawk', bit: 16, type: 'text', parse: parseSquawk, searchable: true },
  emergency: { group: 'identity', column: 'emergency', bit: 17, type: 'text', parse: oneOf(EMERGENCIES) },
  status: { group: 'identity', column: 'status', bit: 18, type: 'text', lowerCase: true },
  simulated: { group: 'identity', column: 'simulated', bit: 21, type: 'flag' },
} satisfies Record<BuiltInField, FieldSpec>;

/** These fields are recorded too, so that a replay tracks as the live display did. Viewers and tables never get them. */
export const RECEPTION_FIELDS = {
  source: { bit: 22, type: 'text' },
  accuracy: { bit: 23, type: 'number', min: 0, max: 1e7, units: [1], decimals: 0 },
  snapshot: { bit: 24, type: 'flag' },
  withdrawn: { bit: 25, type: 'flag' },
} satisfies Record<keyof Reception, ValueSpec & { bit: number }>;

export const RECORDED_FIELDS = { ...REPORT_FIELDS, ...RECEPTION_FIELDS };
/** A recording has all of a report's own fields in one column of text, which has this bit. */
export const OWN_FIELDS_BIT = 26;

/** A recording has a report's particulars in one column of JSON too. Converted tables leave them out. */
export const PARTICULARS_BIT = 27;

/** Each particular has a test of its value, which may come from anyone. */
const PARTICULARS = {
  country: (value) => typeof value === 'string' && /^[A-Z]{2}$/.test(value),
  military: (value) => typeof value === 'boolean',
  operator: (value) => typeof value === 'string' && value !== '',
  model: (value) => typeof value === 'string' && value !== '',
  hull: (value) => typeof value === 'string' && /^(\d{1,3}(\.\d)?,){3}\d{1,3}(\.\d)?$/.test(value),
} satisfies Record<keyof Particulars, (value: unknown) => boolean>;

const PARTICULAR_FIELDS = Object.keys(PARTICULARS) as (keyof Particulars)[];
/** Viewers see these particulars as fields, in labels, filters and the list. */
export const LOOKED_UP_FIELDS = ['country', 'military', 'operator', 'model'];
export const isLookedUp = (field: string) => LOOKED_UP_FIELDS.includes(field);

/** Returns those members of an object that are valid particulars, if it has any. */
export function particularsOf(given: Partial<Record<keyof Particulars, unknown>>): Particulars | undefined {
  // Most reports have none, and looking up absent fields in a loop is slow.
  if ((given.country ?? given.military ?? given.operator ?? given.model ?? given.hull) === undefined) return undefined;
  const valid: Record<string, unknown> = {};
  for (const field of PARTICULAR_FIELDS) if (PARTICULARS[field](given[field])) valid[field] = given[field];
  return valid;
}

/** Returns the names of the fields whose rows pass a test, in the table's order. */
export const fieldsWhere = (test: (spec: FieldSpec) => unknown) =>
  (Object.keys(REPORT_FIELDS) as (keyof typeof REPORT_FIELDS)[]).filter((field) => test(REPORT_FIELDS[field]));

export const IDENTITY_FIELDS = [...fieldsWhere(({ group }) => group === 'identity'), ...PARTICULAR_FIELDS] as Exclude<
  keyof Identity,
  'id' | 'own' | 'airframe'
>[];

/** Every identity starts with all its fields, because objects of one shape are far quicker to read. */
export const BLANK_IDENTITY = Object.fromEntries(IDENTITY_FIELDS.map((field) => [field, undefined]));
