import { FOOT, NAUTICAL_MILE } from '@datablock/core';

// These limits on what a user can ask for all lie within what the server accepts.

/** An id or a search text has at most this many characters. */
export const MAX_CHARACTERS = 256;
export const MAX_PINS = 200;
export const MAX_LABELS = 10_000;

/** Each numeric setting has this minimum and maximum, in its own unit. */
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
