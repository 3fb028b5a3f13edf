import type { Fix } from '@datablock/core';
import type { Batches } from './fixes.ts';

/** Lines in a piece of output. So few are gone before the collector would have to move them. */
const AT_ONCE = 1000;

/** A line for each fix, some at a time. */
export async function* linesOf(batches: Batches<Fix>, lineOf: (fix: Fix) => string): AsyncGenerator<string[]> {
  for await (const fixes of batches) {
    for (let at = 0; at < fixes.length; at += AT_ONCE) yield fixes.slice(at, at + AT_ONCE).map(lineOf);
  }
}
