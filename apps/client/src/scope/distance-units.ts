import { MILE, NAUTICAL_MILE } from '@datablock/core';

export const DISTANCE_UNITS = {
  nm: { metres: NAUTICAL_MILE, name: 'NM' },
  km: { metres: 1000, name: 'km' },
  mi: { metres: MILE, name: 'mi' },
};
