/** These actions rotate the map. A larger bearing rotates it anticlockwise. */
import { wrap } from '@datablock/core';
import type { Subscription } from 'rxjs';
import { easeOut } from './easing.ts';
import type { Store } from './store.ts';
import type { UserSettings } from './types.ts';

export const KEY_ROTATE_DEGREES = 15;
const EASE_MS = 300;

let easing: Subscription | undefined;

export const isHeadingUp = ({ follow, headingUp }: UserSettings) => headingUp && follow !== undefined;

/** Ends heading-up mode and any eased rotation, and returns the bearing that the map has reached. */
function takeBearing(store: Store): number {
  easing?.unsubscribe();
  if (isHeadingUp(store.settings.value)) {
    const { bearing } = store.renderState.value?.frame.view ?? store.view.value;
    store.choose({ headingUp: false });
    store.move({ bearing });
  }
  return store.view.value.bearing;
}

export function rotateBy(store: Store, degrees: number): void {
  if (!store.tower.value) store.move({ bearing: takeBearing(store) + degrees });
}

export function rotateToNorth(store: Store): void {
  if (store.tower.value) return;
  const whole = wrap(takeBearing(store), 360);
  if (whole === 0) return;
  easing = easeOut(EASE_MS).subscribe((left) => store.move({ bearing: whole * left }));
}

/** Follows the selected target heading up, or north up if it is already followed heading up. */
export function toggleHeadingUp(store: Store): void {
  const settings = store.settings.value;
  const follow = settings.selected ?? settings.follow;
  if (store.tower.value || follow === undefined) return;
  if (isHeadingUp(settings) && follow === settings.follow) rotateToNorth(store);
  else store.choose({ follow, headingUp: true });
}
