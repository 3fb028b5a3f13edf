export type Random = () => number;

export const between = (random: Random, low: number, high: number) => low + random() * (high - low);

/** From zero up to, but not including, `count`. */
export const below = (random: Random, count: number) => Math.floor(random() * count);

export const pick = <T>(random: Random, choices: readonly T[]): T => choices[below(random, choices.length)];
