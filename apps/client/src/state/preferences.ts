/** How the user likes things drawn. Unlike settings, none of it bears on the plan. */
export interface Preferences {
  /** How far ahead the speed vector reaches; 0 for none. */
  vectorMinutes: number;
  historyDots: number;
  trails: 'none' | 'selected' | 'all';
  colorBy: 'altitude' | 'kind';
  places: boolean;
  rangeRings: boolean;
  streetMap: boolean;
  distanceUnit: 'nm' | 'km' | 'mi';
  sound: boolean;
}

export const DEFAULT_PREFERENCES: Preferences = {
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
