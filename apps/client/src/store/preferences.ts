export const THEMES = ['system', 'dark', 'light'] as const;
export const TRAILS = ['none', 'selected', 'all'] as const;
export const COLORINGS = ['altitude', 'kind'] as const;
export const DISTANCE_UNITS = ['nm', 'km', 'mi'] as const;

/** How the user likes things drawn. Unlike settings, none of it bears on the plan. */
export interface Preferences {
  theme: (typeof THEMES)[number];
  /** How far ahead the speed vector reaches; 0 for none. */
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
