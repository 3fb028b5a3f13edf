import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT, MILE_PER_HOUR } from '@datablock/core';

export type Quantity = 'altitude' | 'speed' | 'verticalRate';

/** A column may be in any of these units, each of which is given with its size in SI. */
export const UNITS: Record<Quantity, Record<string, number>> = {
  altitude: { ft: FOOT, m: 1, fl: 100 * FOOT },
  speed: { kt: KNOT, 'm/s': 1, 'km/h': KM_PER_HOUR, mph: MILE_PER_HOUR },
  verticalRate: { 'ft/min': FOOT_PER_MINUTE, 'm/s': 1 },
};

/** These rarer units are read where a column's name or its values show them, and no flag offers them. */
export const ALL_UNITS: typeof UNITS = {
  altitude: { ...UNITS.altitude, km: 1000, cm: 0.01, mm: 0.001 },
  speed: { ...UNITS.speed, 'ft/s': FOOT, 'cm/s': 0.01, 'mm/s': 0.001, '0.1 kt': KNOT / 10 },
  verticalRate: { ...UNITS.verticalRate, 'ft/s': FOOT, 'cm/s': 0.01, kt: KNOT },
};

/** An angle may be in any of these units, each of which is given with the number of them in a degree. */
export const PER_DEGREE: Partial<Record<string, number>> = {
  ...{ deg: 1, '0.1 deg': 10, '0.01 deg': 100, '1e-5 deg': 1e5, '1e-6 deg': 1e6, '1e-7 deg': 1e7 },
  ...{ rad: Math.PI / 180, semicircles: 2 ** 31 / 180 },
};

const SPELLINGS = Object.entries({
  ft: /^(ft|feet)$/,
  m: /^(m|met(re|er)s?)$/,
  fl: /^(fl|hft|x?100s?(ft|feet)|(ft|feet)x?100|hundreds(of)?(ft|feet))$/,
  km: /^km$/,
  cm: /^cm$/,
  mm: /^mm$/,
  kt: /^(kts?|kn|knots?)$/,
  'm/s': /^(ms1?|mps|msec|met(re|er)s(per)?sec(ond)?)$/,
  'km/h': /^(kmh|kph|kmph|kmhr|kmperhour)$/,
  mph: /^(mph|milesperhour)$/,
  'ft/min': /^(fpm|ftmin|ftpermin|feetperminute)$/,
  'ft/s': /^(fts|ftsec|feetpersecond)$/,
  'cm/s': /^cms$/,
  'mm/s': /^mms$/,
  '1e-5 deg': /^x?1?e5$/,
  '1e-6 deg': /^(x?1?e6|microdeg(rees)?)$/,
  '1e-7 deg': /^x?1?e7$/,
  rad: /^rad(ians?)?$/,
  semicircles: /^semicircles?$/,
});

/** The spelling must be in lower case, without punctuation. */
export const parseUnit = (spelling: string) => SPELLINGS.find(([, pattern]) => pattern.test(spelling))?.[0];
