/** A data block is a label's text. Its numbers have a fixed width, so that a new altitude does not resize it. */
import type { Identity, TargetState } from '../tracking/report.ts';
import { AGE_UNITS, emergencyOf } from '../tracking/track.ts';
import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT, MILE_PER_HOUR } from '../units.ts';

export const DETAILS = ['name', 'standard', 'full'] as const;
export const ALTITUDE_UNITS = ['fl', 'ft', 'm'] as const;
export const SPEED_UNITS = ['kt', 'kmh', 'mph', 'ms'] as const;

export interface DataBlockStyle {
  detail: (typeof DETAILS)[number];
  /** The font size, in pixels. */
  textSize: number;
  altitudeUnit: (typeof ALTITUDE_UNITS)[number];
  speedUnit: (typeof SPEED_UNITS)[number];
  /** Road vehicles use this unit in place of `speedUnit`, if it is set. */
  vehicleSpeedUnit?: (typeof SPEED_UNITS)[number];
}

export const speedUnitOf = (kind: Identity['kind'], style: Pick<DataBlockStyle, 'speedUnit' | 'vehicleSpeedUnit'>) =>
  (kind === 'vehicle' ? style.vehicleSpeedUnit : undefined) ?? style.speedUnit;

/** The font B612 Mono has this character advance and line pitch, as shares of the font size. */
export const CELL_EM = 0.65;
export const LINE_EM = 1.2;
export const BLOCK_PADDING_PX = 2;

const MAX_NAME_CELLS = 16;
/** A climb or descent slower than this counts as level flight, as in en-route control. */
const LEVEL_RATE = 300 * FOOT_PER_MINUTE;
const SPEED_UNIT = { kt: KNOT, kmh: KM_PER_HOUR, mph: MILE_PER_HOUR, ms: 1 };
const EMERGENCY_TAGS: Partial<Record<string, string>> = { unlawful: 'HJ', nordo: 'RF' };

const ASCII = /^[ -~]*$/;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/u;
/** Control characters, line breaks and direction overrides in a name could garble the text around it. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** Returns the number of monospace cells that a line of text takes. */
export function widthInCells(text: string): number {
  if (ASCII.test(text)) return text.length;
  let cells = 0;
  for (const character of text) cells += NO_WIDTH.test(character) ? 0 : DOUBLE_WIDTH.test(character) ? 2 : 1;
  return cells;
}

function truncate(text: string): string {
  const clean = ASCII.test(text) ? text : text.normalize().replace(UNPRINTABLE, ' ');
  if (widthInCells(clean) <= MAX_NAME_CELLS) return clean;
  let start = '';
  for (const character of clean) {
    if (widthInCells(start + character) >= MAX_NAME_CELLS) break;
    start += character;
  }
  return `${start}…`;
}

function levelField({ altitude, verticalRate = 0, onGround }: TargetState, { altitudeUnit }: DataBlockStyle): string {
  const digits = altitudeUnit === 'fl' ? 3 : 5;
  if (onGround) return 'GND'.padStart(digits) + ' ';
  if (altitude === undefined) return '';
  const trend = verticalRate > LEVEL_RATE ? '↑' : verticalRate < -LEVEL_RATE ? '↓' : ' ';
  if (altitudeUnit === 'fl')
    return String(Math.max(Math.round(altitude / FOOT / 100), 0)).padStart(digits, '0') + trend;
  const value = altitudeUnit === 'ft' ? Math.round(altitude / FOOT / 25) * 25 : Math.round(altitude / 10) * 10;
  return String(value).padStart(digits) + trend;
}

/** Returns a target's age in its one unit, such as `3 h`. */
export function ageText(age: number): string {
  const unit = AGE_UNITS.find(({ seconds }) => age >= seconds);
  return unit ? `${Math.floor(age / unit.seconds)} ${unit.symbol}` : `${age} s`;
}

function motionLine({ kind }: Identity, state: TargetState, style: DataBlockStyle): string {
  const speed = state.speed === undefined ? undefined : state.speed / SPEED_UNIT[speedUnitOf(kind, style)];
  if (kind === 'vessel') return (speed?.toFixed(speed < 99.95 ? 1 : 0) ?? '').padEnd(4);
  const level = kind === 'aircraft' ? levelField(state, style) : '';
  return level + (speed?.toFixed(0) ?? '').padEnd(kind === 'aircraft' && style.speedUnit === 'kmh' ? 4 : 3);
}

/** The lines are the name; the level, trend and speed, or the age if old; and in full detail the type and destination. */
export function dataBlockLines(identity: Identity, state: TargetState, style: DataBlockStyle): string[] {
  const emergency = emergencyOf(identity);
  const name = truncate(identity.name ?? identity.registration ?? identity.id);
  const lines = [emergency ? `${name} ${EMERGENCY_TAGS[emergency] ?? 'EM'}` : name];
  if (style.detail === 'name') return lines;
  // The second line is there even before a speed is known, so that the label does not grow at the second fix.
  lines.push(state.age === undefined ? motionLine(identity, state, style) : `${ageText(state.age)} ago`);
  const more =
    style.detail === 'full' && [identity.type, identity.destination ?? identity.squawk].filter(Boolean).join(' ');
  if (more) lines.push(truncate(more));
  return lines;
}

export function dataBlockSize(identity: Identity, state: TargetState, style: DataBlockStyle): { w: number; h: number } {
  const lines = dataBlockLines(identity, state, style);
  return {
    w: Math.ceil(Math.max(...lines.map(widthInCells)) * CELL_EM * style.textSize) + 2 * BLOCK_PADDING_PX,
    h: Math.ceil(lines.length * LINE_EM * style.textSize) + 2 * BLOCK_PADDING_PX,
  };
}
