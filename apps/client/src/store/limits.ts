import { FOOT, NAUTICAL_MILE } from '@datablock/core';

// What the page lets a user ask for. All of it lies within what the server accepts.

/** In an id or a search. */
export const MAX_CHARACTERS = 256;
export const MAX_PINS = 200;
/** More than any screen has room for. */
export const MAX_LABELS = 10_000;

/** The least and the most of each number among the settings, in its own unit. */
export const RANGES = {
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
