export type Random = () => number;

export const uniform = (random: Random, low: number, high: number) => low + random() * (high - low);

/** Returns a whole number from zero up to, but not including, `count`. */
export const randomInt = (random: Random, count: number) => Math.floor(random() * count);

export const pick = <T>(random: Random, choices: readonly T[]): T => choices[randomInt(random, choices.length)];
