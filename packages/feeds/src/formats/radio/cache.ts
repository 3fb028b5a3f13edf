import { LRUCache } from 'lru-cache';

/** A worldwide feed hears fewer targets than this at one time. */
const MAX_CACHED_TARGETS = 100_000;

/** The cache is bounded by `maxSize`, because `max` would allocate room for every entry up front. */
export const decoderCache = <Key extends string | number, Value extends object | string | number>(
  maxSize = MAX_CACHED_TARGETS,
) => new LRUCache<Key, Value>({ maxSize, sizeCalculation: () => 1 });
