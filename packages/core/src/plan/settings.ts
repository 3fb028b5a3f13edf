import type { Box } from '../geometry/box.ts';
import type { View } from '../geometry/viewport.ts';
import type { Kind } from '../tracking/report.ts';
import { FOOT, NAUTICAL_MILE } from '../units.ts';

export const MODES = ['declutter', 'all'] as const;
export const SYMBOL_RULES = ['avoid', 'cover'] as const;
export const DETAILS = ['name', 'standard', 'full'] as const;
export const ALTITUDE_UNITS = ['fl', 'ft', 'm'] as const;
export const SPEED_UNITS = ['kt', 'kmh', 'mph', 'ms'] as const;

export interface DataBlockStyle {
  detail: (typeof DETAILS)[number];
  /** Font size in pixels. */
  textSize: number;
  altitudeUnit: (typeof ALTITUDE_UNITS)[number];
  speedUnit: (typeof SPEED_UNITS)[number];
}

export interface Filter {
  hiddenKinds: Kind[];
  /** Metres. They apply to aircraft, and one on the ground counts as at zero. */
  minAltitude?: number;
  maxAltitude?: number;
  /** Leaves out aircraft on the ground. */
  hideGround: boolean;
}

/** A label that the user has placed: its centre is this many pixels right of and below its target. */
export interface Pin {
  id: string;
  x: number;
  y: number;
}

/** Metres and seconds. A look-ahead of zero turns that alert off. */
export interface AlertLimits {
  lateral: number;
  vertical: number;
  lookAhead: number;
  vesselRange: number;
  vesselLookAhead: number;
}

/** All that a viewer chooses and that bears on the plan. */
export interface Settings {
  view: View;
  /** The id of the target on which the view stays centred, and whether its course is at the top. */
  follow?: string;
  headingUp: boolean;
  mode: (typeof MODES)[number];
  /** The most labels on screen in declutter mode: the papers' k. */
  maxLabels?: number;
  symbols: (typeof SYMBOL_RULES)[number];
  /** The longest gap between a target and its label, in pixels. */
  leader: number;
  style: DataBlockStyle;
  /** Stands in for the size of the text. */
  labelSize?: { w: number; h: number };
  filter: Filter;
  selected?: string;
  pins: Pin[];
  /** Parts of the screen that panels cover. */
  covered: Box[];
  alertLimits: AlertLimits;
}

export const DEFAULT_SETTINGS: Omit<Settings, 'view'> = {
  headingUp: false,
  mode: 'declutter',
  symbols: 'avoid',
  leader: 12,
  style: { detail: 'standard', textSize: 11, altitudeUnit: 'fl', speedUnit: 'kt' },
  filter: { hiddenKinds: [], hideGround: false },
  pins: [],
  covered: [],
  alertLimits: {
    lateral: 5 * NAUTICAL_MILE,
    vertical: 1000 * FOOT,
    lookAhead: 120,
    vesselRange: 0.05 * NAUTICAL_MILE,
    vesselLookAhead: 360,
  },
};
