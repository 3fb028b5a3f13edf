import type { AlertLimits } from '../alerts/cpa.ts';
import type { Box } from '../geometry/box.ts';
import type { View } from '../geometry/viewport.ts';
import type { DataBlockStyle } from '../profile/data-block.ts';
import type { When } from '../profile/when.ts';
import type { Kind } from '../tracking/report.ts';
import { FOOT, NAUTICAL_MILE } from '../units.ts';

export const MODES = ['declutter', 'all'] as const;
export const SYMBOL_RULES = ['avoid', 'cover'] as const;

export interface Filter {
  hiddenKinds: Kind[];
  /** The altitude limits are metres, and apply to aircraft alone. An aircraft on the ground counts as at zero. */
  minAltitude?: number;
  maxAltitude?: number;
  /** Whether aircraft on the ground are left out. */
  hideGround: boolean;
  /** Whether the targets that are marked with their age are left out. */
  hideOld?: boolean;
  /** Only the targets that match this are shown. */
  where?: When;
}

/** A label that the user has placed: its centre is this many pixels right of and below its target. */
export interface Pin {
  id: string;
  x: number;
  y: number;
}

/** Settings are all of a viewer's choices that affect the plan. */
export interface Settings {
  view: View;
  /** The view stays centred on the target with this id, and with `headingUp` turns to keep its course at the top. */
  follow?: string;
  headingUp: boolean;
  mode: (typeof MODES)[number];
  /** The most labels on screen in declutter mode: the papers' k. */
  maxLabels?: number;
  symbols: (typeof SYMBOL_RULES)[number];
  /** The longest gap between a target and its label, in pixels. Declutter mode uses at most 12 of them. */
  leader: number;
  /** Declutter mode uses this longest gap in place of `leader`, however long it is. */
  declutterLeader?: number;
  /** Whether a label may shrink to its first line where the whole of it does not fit. */
  shortLabels?: boolean;
  style: DataBlockStyle;
  /** Every label gets this size in place of that of its text, so that labelers can be compared. */
  labelSize?: { w: number; h: number };
  /** Short labels get this size in place of that of their first line. */
  shortSize?: { w: number; h: number };
  filter: Filter;
  selected?: string;
  pins: Pin[];
  /** Panels cover these parts of the screen, and labels keep off them. */
  covered: Box[];
  alertLimits: AlertLimits;
  /** Cautions are sent only to a viewer who asks, since one that does not know them would sound them as alerts. */
  cautions?: boolean;
}

/** The page starts with these on top of the defaults, which are those of `label` and of a client that sends none. */
export const ROOMY_LABELS = { declutterLeader: 64, shortLabels: true };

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
