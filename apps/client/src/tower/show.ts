import { metresPerUnit, TOWER_RANGE_M, toWorld, type View, WORLD_PX_AT_ZOOM_0 } from '@datablock/core';
import { asapScheduler, auditTime, first, merge } from 'rxjs';
import type { Store } from '../store/store.ts';
import { standAt } from '../store/tower.ts';
import type { Tower } from '../store/types.ts';

/** Puts the tower view in `root` while there is a tower. Its code is loaded when it is first wanted. */
export function showTower(root: HTMLDivElement, state: Store): void {
  holdViewOnStand(root, state);
  state.picked.subscribe((place) => {
    state.tool.next('select');
    standAt(state, place);
  });
  state.tower.pipe(first((tower) => tower !== undefined)).subscribe(() => {
    import('./view.ts')
      .then(({ openView }) => openView(root, state))
      .catch((error: Error) => state.drawingProblem.next(`The tower view did not load: ${error.message}`));
  });
}

/** The server keeps paths true to half a pixel of the view, which at this size is under 30 m. */
const SIDE_PX = 4096;
/** The URL rounds the zoom by less than this. */
const SAME_ZOOM = 0.01;

/** A followed target is the centre of what the server sends, and it may be at the edge of the tower's range. */
function viewAround({ lon, lat }: Tower, isFollowing: boolean): View {
  const side = ((isFollowing ? 4 : 2) * TOWER_RANGE_M) / metresPerUnit(toWorld(lon, lat)[1]);
  const zoom = Math.log2(SIDE_PX / side / WORLD_PX_AT_ZOOM_0);
  return { lon, lat, zoom, bearing: 0, width: SIDE_PX, height: SIDE_PX };
}

/** The server sends what is in the view. So that lies around the stand, and afterwards is the map's again. */
export function holdViewOnStand(root: HTMLElement, state: Store): void {
  let held: View | undefined;
  let onMap = state.view.value;
  // Not at once: a stream that is changed while it emits leaves its other listeners with the older value.
  merge(state.tower, state.view, state.settings)
    .pipe(auditTime(0, asapScheduler))
    .subscribe(() => {
      const [tower, view] = [state.tower.value, state.view.value];
      if (!held || Math.abs(view.zoom - held.zoom) > SAME_ZOOM) onMap = view;
      if (tower) {
        held = viewAround(tower, state.settings.value.follow !== undefined);
        if (JSON.stringify(held) !== JSON.stringify(view)) state.view.next(held);
      } else if (held) {
        held = undefined;
        state.view.next(onMap);
        state.resize(root.clientWidth, root.clientHeight);
        // It may have been fitted at the wrong size.
        if (state.framing.value === 'traffic') state.framing.next('traffic');
      }
    });
}
