import type { View } from '@datablock/core';
import type { State } from './state.ts';

/** When the followed target is lost, the view waits where it was last seen, rather than where following began. */
export function holdViewOfLostTarget(state: State): void {
  let last: View | undefined;
  state.picture.subscribe((picture) => {
    const lastSeen = last;
    const following = state.settings.value.follow !== undefined;
    const camera = picture?.plan.current?.camera;
    last = following && camera && picture.plan.targets.has(camera.key) ? picture.frame.view : undefined;
    if (following && lastSeen && !last) state.move({ lon: lastSeen.lon, lat: lastSeen.lat, bearing: lastSeen.bearing });
  });
}
