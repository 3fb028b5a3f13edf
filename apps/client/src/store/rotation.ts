/** The ways to turn the map. Degrees are of bearing, so more of them turn the map anticlockwise. */
import { wrap } from '@datablock/core';
import { animationFrames, map, type Subscription, takeWhile } from 'rxjs';
import type { Store } from './store.ts';
import type { Choices } from './types.ts';

export const KEY_TURN_DEGREES = 15;
/** How long the compass takes to turn the map back. */
const EASE_MS = 300;

let easing: Subscription | undefined;

export const isHeadingUp = ({ follow, headingUp }: Choices) => headingUp && follow !== undefined;

/** Takes the bearing back from a followed target, and from the compass. */
function takeBearing(state: Store): number {
  easing?.unsubscribe();
  if (isHeadingUp(state.settings.value)) {
    const { bearing } = state.picture.value?.frame.view ?? state.view.value;
    state.choose({ headingUp: false });
    state.move({ bearing });
  }
  return state.view.value.bearing;
}

export function turnBy(state: Store, degrees: number): void {
  if (!state.tower.value) state.move({ bearing: takeBearing(state) + degrees });
}

export function turnNorth(state: Store): void {
  if (state.tower.value) return;
  const whole = wrap(takeBearing(state), 360);
  if (whole === 0) return;
  if (matchMedia('(prefers-reduced-motion: reduce)').matches) return state.move({ bearing: 0 });
  const start = performance.now();
  easing = animationFrames()
    .pipe(
      map(() => Math.max(1 - (performance.now() - start) / EASE_MS, 0) ** 2),
      takeWhile((left) => left > 0, true),
    )
    .subscribe((left) => state.move({ bearing: whole * left }));
}

/** Follows the selected target with its course at the top, or goes on following it with north there. */
export function toggleHeadingUp(state: Store): void {
  const settings = state.settings.value;
  const follow = settings.selected ?? settings.follow;
  if (state.tower.value || follow === undefined) return;
  if (isHeadingUp(settings) && follow === settings.follow) turnNorth(state);
  else state.choose({ follow, headingUp: true });
}
