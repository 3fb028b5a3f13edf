import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT, MILE_PER_HOUR } from '@datablock/core';

export type Quantity = 'altitude' | 'speed' | 'verticalRate';

/** A column may be in any of these units, each of which is given with its size in SI. */
export const UNITS: Record<Quantity, Record<string, number>> = {
  altitude: { ft: FOOT, m: 1, fl: 100 * FOOT },
  speed: { kt: KNOT, 'm/s': 1, 'km/h': KM_PER_HOUR, mph: MILE_PER_HOUR },
  verticalRate: { 'ft/min': FOOT_PER_MINUTE, 'm/s': 1 },
};

const SPELLINGS = Object.entries({
  ft: /^(ft|feet)$/,
  m: /^(m|met(re|er)s?)$/,
  fl: /^fl$/,
  kt: /^(kts?|kn|knots?)$/,
  'm/s': /^(ms|mps|msec|met(re|er)spersecond)$/,
  'km/h': /^(kmh|kph|kmph|kmhr)$/,
  mph: /^mph$/,
  'ft/min': /^(fpm|ftmin|ftpermin|feetperminute)$/,
});

/** The spelling must be in lower case, without punctuation. */
export const parseUnit = (spelling: string) => SPELLINGS.find(([, pattern]) => pattern.test(spelling))?.[0];
