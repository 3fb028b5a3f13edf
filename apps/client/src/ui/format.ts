/** These functions format quantities for the user. All values passed to them are in SI units. */
import {
  compassDegrees,
  type DataBlockStyle,
  emergencyOf,
  FOOT,
  FOOT_PER_MINUTE,
  type Identity,
  KM_PER_HOUR,
  KNOT,
  MILE,
  MILE_PER_HOUR,
  type Motion,
  NAUTICAL_MILE,
  targetField,
} from '@datablock/core';
import type { Preferences } from '../store/preferences.ts';

export type Units = Pick<DataBlockStyle, 'altitudeUnit' | 'speedUnit'> & Pick<Preferences, 'distanceUnit'>;

export interface DisplayUnit {
  symbol: string;
  /** A unit's size is given in SI units. */
  size: number;
}

export const FEET: DisplayUnit = { symbol: 'ft', size: FOOT };
export const METRES: DisplayUnit = { symbol: 'm', size: 1 };

export const DISPLAY_SPEEDS: Record<Units['speedUnit'], DisplayUnit> = {
  kt: { symbol: 'kt', size: KNOT },
  kmh: { symbol: 'km/h', size: KM_PER_HOUR },
  mph: { symbol: 'mph', size: MILE_PER_HOUR },
  ms: { symbol: 'm/s', size: 1 },
};

export const DISPLAY_DISTANCES: Record<Units['distanceUnit'], DisplayUnit> = {
  nm: { symbol: 'NM', size: NAUTICAL_MILE },
  km: { symbol: 'km', size: 1000 },
  mi: { symbol: 'mi', size: MILE },
};

/** Only labels use flight levels, because the panels have room for feet. */
export const heightUnit = ({ altitudeUnit }: Units) => (altitudeUnit === 'm' ? METRES : FEET);

const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });

/** Adding zero turns -0 into 0. */
export const numberText = (value: number, digits = 0) => NUMBER.format(Number(value.toFixed(digits)) + 0);

export const countText = (count: number, noun: string) => `${numberText(count)} ${noun}${count === 1 ? '' : 's'}`;

export const quantity = (value: number, { symbol, size }: DisplayUnit, digits = 0) =>
  `${numberText(value / size, digits)} ${symbol}`;

export function altitudeFigure(metres: number, units: Units): string {
  const unit = heightUnit(units);
  const step = unit === FEET ? 25 : 10;
  return numberText(Math.round(metres / unit.size / step) * step);
}

export function speedFigure(speed: number, { speedUnit }: Units): string {
  const value = speed / DISPLAY_SPEEDS[speedUnit].size;
  return value < 30 ? value.toFixed(1) : numberText(value);
}

export const altitudeText = (metres: number, units: Units) =>
  `${altitudeFigure(metres, units)} ${heightUnit(units).symbol}`;

export const speedText = (speed: number, units: Units) =>
  `${speedFigure(speed, units)} ${DISPLAY_SPEEDS[units.speedUnit].symbol}`;

export function climbText(rate: NonNullable<Motion['verticalRate']>, units: Units): string {
  const metric = heightUnit(units) === METRES;
  const value = metric ? Number(rate.toFixed(1)) : Math.round(rate / FOOT_PER_MINUTE / 50) * 50;
  return value === 0
    ? 'level'
    : `${value > 0 ? '↑' : '↓'} ${numberText(Math.abs(value), 1)} ${metric ? 'm/s' : 'ft/min'}`;
}

export function distanceText(metres: number, { distanceUnit }: Units): string {
  const unit = DISPLAY_DISTANCES[distanceUnit];
  return quantity(metres, unit, metres < unit.size ? 2 : 1);
}

export const degreesText = (degrees: number) => `${String(compassDegrees(Math.round(degrees))).padStart(3, '0')}°`;

export const positionText = (lon: number, lat: number) =>
  `${Math.abs(lat).toFixed(4)}°${lat < 0 ? 'S' : 'N'} ${Math.abs(lon).toFixed(4)}°${lon < 0 ? 'W' : 'E'}`;

export function durationText(seconds: number): string {
  if (seconds < 99.5) return `${Math.max(Math.round(seconds), 0)} s`;
  if (seconds < 99.5 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

export const LOOKED_UP_TITLES = { operator: 'Operator', model: 'Model', country: 'Country', military: 'Military' };

/** Returns a target's value of an own field or a looked-up one. */
export const fieldValue = (identity: Identity, name: string) => targetField(name).read(identity, {});

/** Returns a target's name as on its label, without direction overrides, which could garble the words around it. */
export const nameOf = ({ name, registration, id }: Identity) =>
  (name ?? registration ?? id).replace(/[\u202a-\u202e\u2066-\u2069]/g, '');

const EMERGENCIES = new Map<string | undefined, string>([
  ['unlawful', 'unlawful interference'],
  ['nordo', 'radio failure'],
  ['minfuel', 'minimum fuel'],
  ['downed', 'downed aircraft'],
]);

export const emergencyText = (identity: Identity) => EMERGENCIES.get(emergencyOf(identity)) ?? emergencyOf(identity);

/** Isolates a name within a sentence, so that a right-to-left name does not reorder the numbers after it. */
export const bidiIsolated = (name: string) => (/^[ -~]*$/.test(name) ? name : `\u2068${name}\u2069`);

export const sentence = (text: string) => text.replace(/^./, (first) => first.toUpperCase()).replace(/[^.!?]$/, '$&.');
