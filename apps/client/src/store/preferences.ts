import type { DISTANCE_UNITS, OwnZone, THEMES, TRAILS } from '@datablock/core';

export const COLORINGS = ['altitude', 'kind'] as const;

/** A viewer's own lines are kept by the index of the profile's rule, or by the kind whose built-in label they replace. */
export interface LineEdits {
  /** The edits are dropped once the profile's rules are no longer these, which are given as JSON. */
  basedOn: string;
  lines: Partial<Record<string, string[]>>;
}

/** The text is a target's id, name or registration, and the title is what the user knows it by. */
export interface WatchedTarget {
  text: string;
  title: string;
}

/** Preferences say how things are drawn and told. Unlike settings, they do not affect the placing of labels. */
export interface Preferences {
  theme: (typeof THEMES)[number];
  /** The speed vector reaches this many minutes ahead, and 0 turns it off. */
  vectorMinutes: number;
  historyDots: number;
  trails: (typeof TRAILS)[number];
  colorBy: (typeof COLORINGS)[number];
  places: boolean;
  rangeRings: boolean;
  runways: boolean;
  coverage: boolean;
  /** Until the user has chosen, the street map is on if the server names one. */
  streetMap: boolean | undefined;
  /** The user has been told of `datablock download`. */
  knowsOfTables: boolean;
  distanceUnit: (typeof DISTANCE_UNITS)[number];
  sound: boolean;
  cautions: boolean;
  watched: WatchedTarget[];
  zones: OwnZone[];
  /** Whether a watched target, or one that enters a zone, gives a sound and a notification. */
  notify: boolean;
  skipGaps: boolean;
  /** The user has turned these of the profile's layers on or off, by name. */
  layers: Record<string, boolean>;
  lineEdits: LineEdits | undefined;
}

export const DEFAULT_PREFERENCES: Preferences = {
  theme: 'system',
  vectorMinutes: 1,
  historyDots: 5,
  trails: 'selected',
  colorBy: 'altitude',
  places: true,
  rangeRings: false,
  runways: true,
  coverage: false,
  streetMap: undefined,
  knowsOfTables: false,
  distanceUnit: 'nm',
  sound: false,
  cautions: true,
  watched: [],
  zones: [],
  notify: true,
  skipGaps: false,
  layers: {},
  lineEdits: undefined,
};

/** Road signs in these regions give speeds in miles an hour. */
const MPH_REGIONS = 'US GB PR GU VI AS MP IM JE GG LR BS BZ KY VG AG DM GD KN LC VC AI MS TC FK SH'.split(' ');

export function roadSpeedUnit(locale: string = navigator.language): 'kmh' | 'mph' {
  try {
    return MPH_REGIONS.includes(new Intl.Locale(locale).maximize().region ?? '') ? 'mph' : 'kmh';
  } catch {
    // Some systems give a language that is no valid tag, such as `en-US@posix`.
    return 'kmh';
  }
}
