import { LRUCache } from 'lru-cache';

/** A worldwide feed hears fewer targets than this at one time. */
const MAX_TARGETS = 250_000;

/** The cache is bounded by `maxSize`, because `max` would allocate room for every entry up front. */
export const decoderCache = <K extends string | number, V extends object | string | number>(maxSize = MAX_TARGETS) =>
  new LRUCache<K, V>({ maxSize, sizeCalculation: () => 1 });
