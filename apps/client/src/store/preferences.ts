export const THEMES = ['system', 'dark', 'light'] as const;
export const TRAILS = ['none', 'selected', 'all'] as const;
export const COLORINGS = ['altitude', 'kind'] as const;
export const DISTANCE_UNITS = ['nm', 'km', 'mi'] as const;

/** Preferences say how things are drawn. Unlike settings, they do not affect the plan. */
export interface Preferences {
  theme: (typeof THEMES)[number];
  /** The speed vector reaches this many minutes ahead, and 0 turns it off. */
  vectorMinutes: number;
  historyDots: number;
  trails: (typeof TRAILS)[number];
  colorBy: (typeof COLORINGS)[number];
  places: boolean;
  rangeRings: boolean;
  streetMap: boolean;
  distanceUnit: (typeof DISTANCE_UNITS)[number];
  sound: boolean;
}

export const DEFAULT_PREFERENCES: Preferences = {
  theme: 'system',
  vectorMinutes: 1,
  historyDots: 5,
  trails: 'selected',
  colorBy: 'altitude',
  places: true,
  rangeRings: false,
  streetMap: false,
  distanceUnit: 'nm',
  sound: false,
};
