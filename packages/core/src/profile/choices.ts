/** A viewer chooses among these in the page, and a profile chooses among them for every viewer. */
import { FOOT, MILE, NAUTICAL_MILE } from '../units.ts';

export const THEMES = ['system', 'dark', 'light'] as const;
export const TRAILS = ['none', 'selected', 'all'] as const;
export const DISTANCE_UNITS = ['nm', 'km', 'mi'] as const;
/** A watch rule's radius is in one of these units, each of so many metres. */
export const RADIUS_UNITS = { m: 1, km: 1000, nm: NAUTICAL_MILE, mi: MILE };

/** Each numeric setting has this minimum and maximum, in its own unit. */
export const SETTING_RANGES = {
  textSize: [9, 24],
  leader: [12, 96],
  vectorMinutes: [0, 8],
  historyDots: [0, 10],
  lateral: [0, 50 * NAUTICAL_MILE],
  vertical: [0, 10_000 * FOOT],
  lookAhead: [0, 600],
  vesselRange: [0, 10 * NAUTICAL_MILE],
  vesselLookAhead: [0, 3600],
} satisfies Record<string, [number, number]>;

/** A page sends its label rules and its filter with its settings, so their size is bounded like that of anything a viewer asks for. */
export const RULE_LIMITS = { rules: 64, lines: 8, tests: 16, characters: 16_000, filterCharacters: 2000 };
