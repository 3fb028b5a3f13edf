import { animationFrames, map, type Observable, of, share, takeWhile } from 'rxjs';

/**
 * The page's one request for animation frames is older than any Deck's, so it is served first. What is set on a Deck
 * here is therefore drawn in the same frame, and stacked canvases show the same instant.
 */
export const pageFrames = animationFrames().pipe(share());

let reducedMotion: MediaQueryList | undefined;
export const prefersReducedMotion = () => (reducedMotion ??= matchMedia('(prefers-reduced-motion: reduce)')).matches;

/** Emits in each frame the share of a movement that remains, from 1 down to 0. With reduced motion it emits 0 at once. */
export function easeOut(ms: number, power = 2): Observable<number> {
  if (prefersReducedMotion()) return of(0);
  // Time counts from the call, so that a slow frame finishes the movement and does not drag it out.
  const start = performance.now();
  return pageFrames.pipe(
    map(() => Math.max(1 - (performance.now() - start) / ms, 0) ** power),
    takeWhile((left) => left > 0, true),
  );
}
