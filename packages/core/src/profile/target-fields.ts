/** Templates and conditions read a target through these fields, and any other name is one of the user's own. */

import { IDENTITY_FIELDS } from '../tracking/report-fields.ts';
import type { Identity, OwnValue, TargetState } from '../tracking/report.ts';
import { AGE_UNITS, emergencyOf } from '../tracking/track.ts';
import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT, MILE_PER_HOUR } from '../units.ts';
import { suggestion } from './suggestion.ts';

export const ALTITUDE_UNITS = ['fl', 'ft', 'm'] as const;
export const SPEED_UNITS = ['kt', 'kmh', 'mph', 'ms'] as const;

/** A field with no unit of its own is shown in the viewer's. */
export interface ViewerUnits {
  altitudeUnit: (typeof ALTITUDE_UNITS)[number];
  speedUnit: (typeof SPEED_UNITS)[number];
  /** Road vehicles use this unit in place of `speedUnit`, if it is set. */
  vehicleSpeedUnit?: (typeof SPEED_UNITS)[number];
}

export const speedUnitOf = (kind: Identity['kind'], units: Omit<ViewerUnits, 'altitudeUnit'>) =>
  (kind === 'vehicle' ? units.vehicleSpeedUnit : undefined) ?? units.speedUnit;

/** A unit converts from SI, and says how its numbers are usually written for a kind of target. */
interface Unit {
  convert(si: number, kind: Identity['kind']): number;
  /** The longest number that is to be expected takes this many cells. */
  cells(kind: Identity['kind']): number;
  decimals(kind: Identity['kind']): number;
  hasLeadingZeros?: boolean;
}

export interface TargetField {
  read(identity: Identity, state: TargetState): OwnValue | undefined;
  units?: ReadonlyMap<string, Unit>;
  usualUnit?(kind: Identity['kind'], viewer: ViewerUnits): string;
  /** Text that this gives is shown in place of the value. */
  text?(identity: Identity, state: TargetState): string | undefined;
  /** Longer text is cut, unless the template gives a width. */
  maxCells?: number;
}

const roundTo = (value: number, step: number) => Math.round(value / step) * step;
const whole = (cells: number, convert: Unit['convert']): Unit => ({ convert, cells: () => cells, decimals: () => 0 });
/** An aircraft's altitude is rounded to about what its transponder resolves, so that the last digits keep still. */
const height = (size: number, step: number) =>
  whole(5, (metres, kind) => roundTo(metres / size, kind === 'aircraft' ? step : 1));
const speedIn = (size: number, aircraftCells = 3): Unit => ({
  convert: (speed) => speed / size,
  cells: (kind) => (kind === 'vessel' ? 4 : kind === 'aircraft' ? aircraftCells : 3),
  decimals: (kind) => (kind === 'vessel' ? 1 : 0),
});
const unitsOf = (units: Record<string, Unit>) => new Map(Object.entries(units));

const ALTITUDE = {
  units: unitsOf({
    fl: { ...whole(3, (metres) => Math.max(Math.round(metres / FOOT / 100), 0)), hasLeadingZeros: true },
    ft: height(FOOT, 25),
    m: height(1, 10),
  }),
  usualUnit: (_, { altitudeUnit }) => altitudeUnit,
} satisfies Partial<TargetField>;

const SPEED = {
  units: unitsOf({
    kt: speedIn(KNOT),
    'km/h': speedIn(KM_PER_HOUR, 4),
    mph: speedIn(MILE_PER_HOUR),
    'm/s': speedIn(1),
  }),
  usualUnit: (kind, viewer) => SPEED_SYMBOLS[speedUnitOf(kind, viewer)],
} satisfies Partial<TargetField>;

/** A profile writes a unit of speed by its symbol. */
export const SPEED_SYMBOLS = { kt: 'kt', kmh: 'km/h', mph: 'mph', ms: 'm/s' } as const;

const CLIMB = {
  units: unitsOf({
    'ft/min': whole(5, (rate) => roundTo(rate / FOOT_PER_MINUTE, 100)),
    'm/s': { convert: (rate) => rate, cells: () => 5, decimals: () => 1 },
  }),
  usualUnit: (_, { altitudeUnit }) => (altitudeUnit === 'm' ? 'm/s' : 'ft/min'),
} satisfies Partial<TargetField>;

const ANGLE = {
  units: unitsOf({ deg: { ...whole(3, (degrees) => Math.round(degrees) % 360), hasLeadingZeros: true } }),
  usualUnit: () => 'deg',
};

/** A climb or descent slower than this counts as level flight, as in en-route control. */
const LEVEL_RATE = 300 * FOOT_PER_MINUTE;
const EMERGENCY_TAGS: Partial<Record<string, string>> = { unlawful: 'HJ', nordo: 'RF' };
const NAME_CELLS = 16;

const isTaxiing = ({ kind }: Identity, { onGround }: TargetState) => kind === 'aircraft' && onGround;

function trendOf(identity: Identity, state: TargetState): string | undefined {
  if (isTaxiing(identity, state)) return ' ';
  if (state.altitude === undefined) return undefined;
  const { verticalRate = 0 } = state;
  return verticalRate > LEVEL_RATE ? '↑' : verticalRate < -LEVEL_RATE ? '↓' : ' ';
}

function emergencyTagOf(identity: Identity): string | undefined {
  const emergency = emergencyOf(identity);
  return emergency && (EMERGENCY_TAGS[emergency] ?? 'EM');
}

/** Returns a target's age in its one unit, such as `3 h`. */
export function ageText(age: number): string {
  const unit = AGE_UNITS.find(({ seconds }) => age >= seconds);
  return unit ? `${Math.floor(age / unit.seconds)} ${unit.symbol}` : `${age} s`;
}

const FIELDS = new Map<string, TargetField>([
  ...IDENTITY_FIELDS.filter((name) => name !== 'hull').map((name): [string, TargetField] => [
    name,
    { read: (identity) => identity[name] },
  ]),
  ...Object.entries<TargetField>({
    id: { read: ({ id }) => id },
    name: { read: ({ name, registration, id }) => name ?? registration ?? id, maxCells: NAME_CELLS },
    emergency: { read: emergencyOf },
    altitude: {
      ...ALTITUDE,
      read: (identity, state) => (isTaxiing(identity, state) ? 0 : state.altitude),
      text: (identity, state) => (isTaxiing(identity, state) ? 'GND' : undefined),
    },
    selectedAltitude: { ...ALTITUDE, read: (_, { selectedAltitude }) => selectedAltitude },
    verticalRate: { ...CLIMB, read: (_, { verticalRate }) => verticalRate },
    speed: { ...SPEED, read: (_, { speed }) => speed },
    course: { ...ANGLE, read: (_, { course }) => course },
    heading: { ...ANGLE, read: (_, { heading }) => heading },
    onGround: { read: (_, { onGround }) => onGround },
    coasting: { read: (_, { coasting }) => coasting },
    trend: { read: trendOf },
    emergencyTag: { read: emergencyTagOf },
    lastHeard: { read: (_, { age }) => age, text: (_, { age }) => (age === undefined ? undefined : ageText(age)) },
    typeAndDestination: {
      read: ({ type, destination, squawk }) => [type, destination ?? squawk].filter(Boolean).join(' ') || undefined,
      maxCells: NAME_CELLS,
    },
  }),
]);

export const BUILT_IN_FIELDS = [...FIELDS.keys()];

/** Feeds have these names for built-in fields. An own field of such a name would mostly stay empty. */
const FEED_NAMES = new Map(
  Object.entries({
    name: ['callsign', 'flight'],
    id: ['hex', 'icao', 'mmsi'],
    registration: ['reg'],
    altitude: ['alt', 'level', 'fl'],
    speed: ['gs', 'groundspeed', 'sog'],
    course: ['track', 'cog'],
  }).flatMap(([field, names]) => names.map((name) => [name, field] as const)),
);

export function unknownFieldProblem(name: string, ownFields: string[]): string | undefined {
  if (FIELDS.has(name) || ownFields.includes(name)) return undefined;
  const hint =
    suggestion(FEED_NAMES.get(name.toLowerCase()) ?? name, [...ownFields, ...BUILT_IN_FIELDS]) ??
    'name it in "fields" if it is your own';
  return `there is no field "${name}": ${hint}`;
}

export const targetField = (name: string): TargetField =>
  FIELDS.get(name) ?? { read: ({ own }) => (own && Object.hasOwn(own, name) ? own[name] : undefined) };

/** Returns why a field cannot be given in a unit, if it cannot. */
export function unitProblem(name: string, unit: string): string | undefined {
  const { units } = targetField(name);
  if (units?.has(unit)) return undefined;
  return units ? `"${unit}" is no unit of ${name}, which has ${[...units.keys()].join(', ')}` : `${name} has no units`;
}

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;

/** A table's cell or an operator's entry may hold a number as text, such as `080`. Any other value gives NaN. */
export const numberIn = (value: OwnValue | undefined) =>
  typeof value === 'number' ? value : typeof value === 'string' && NUMERAL.test(value) ? Number(value) : NaN;

/** Returns a reader of the field's value. With a unit, that is the number as a label would show it. */
export function readerIn(name: string, unitName: string | undefined): TargetField['read'] {
  const field = targetField(name);
  const unit = unitName === undefined ? undefined : field.units?.get(unitName);
  return (identity, state) => {
    const value = field.read(identity, state);
    if (!unit || typeof value !== 'number') return value;
    const scale = 10 ** unit.decimals(identity.kind);
    return Math.round(unit.convert(value, identity.kind) * scale) / scale;
  };
}
