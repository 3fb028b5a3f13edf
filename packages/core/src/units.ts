/** Each unit in metres, or metres a second: multiply to reach SI, divide to leave it. */
export const FOOT = 0.3048;
export const NAUTICAL_MILE = 1852;
export const MILE = 1609.344;
export const KNOT = NAUTICAL_MILE / 3600;
export const KM_PER_HOUR = 1000 / 3600;
export const MILE_PER_HOUR = MILE / 3600;
export const FOOT_PER_MINUTE = FOOT / 60;
