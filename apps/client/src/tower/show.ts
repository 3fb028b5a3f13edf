import { metresPerUnit, TOWER_RANGE_M, toWorld, type View, WORLD_PX_AT_ZOOM_0 } from '@datablock/core';
import { asapScheduler, auditTime, first, merge } from 'rxjs';
import type { Store } from '../store/store.ts';
import { openTowerAt } from '../store/tower.ts';
import type { Tower } from '../store/types.ts';

/** Puts the tower view in `root` while there is a tower. Its code is loaded when it is first wanted. */
export function showTower(root: HTMLDivElement, store: Store): void {
  holdViewOnTower(root, store);
  store.towerPicked.subscribe((place) => {
    store.tool.next('select');
    openTowerAt(store, place);
  });
  store.tower.pipe(first((tower) => tower !== undefined)).subscribe(() => {
    import('./view.ts')
      .then(({ openView }) => openView(root, store))
      .catch((error: Error) =>
        store.drawingProblem.next(`The tower view did not load (${error.message}). Reload the page.`),
      );
  });
}

/** The server keeps paths true to half a pixel, which in a view of this size is under 30 m. */
const SIDE_PX = 4096;
/** Rounding in the URL changes the zoom by less than this. */
const SAME_ZOOM = 0.01;

/** The view doubles while following, because it is then centred on a target that may be at the edge of range. */
function viewAround({ lon, lat }: Tower, isFollowing: boolean): View {
  const side = ((isFollowing ? 4 : 2) * TOWER_RANGE_M) / metresPerUnit(toWorld(lon, lat)[1]);
  const zoom = Math.log2(SIDE_PX / side / WORLD_PX_AT_ZOOM_0);
  return { lon, lat, zoom, bearing: 0, width: SIDE_PX, height: SIDE_PX };
}

/** The server sends only targets in view, so the tower swaps in a view around itself and later restores the map's. */
function holdViewOnTower(root: HTMLElement, store: Store): void {
  let held: View | undefined;
  let onMap = store.view.value;
  // The view changes in a microtask, since changing a stream while it emits gives other listeners the older value.
  merge(store.tower, store.view, store.settings)
    .pipe(auditTime(0, asapScheduler))
    .subscribe(() => {
      const [tower, view] = [store.tower.value, store.view.value];
      if (!held || Math.abs(view.zoom - held.zoom) > SAME_ZOOM) onMap = view;
      if (tower) {
        held = viewAround(tower, store.settings.value.follow !== undefined);
        if (JSON.stringify(held) !== JSON.stringify(view)) store.view.next(held);
      } else if (held) {
        held = undefined;
        store.view.next(onMap);
        store.resize(root.clientWidth, root.clientHeight);
        // The traffic is fitted again, because the last fit may have used the tower's view size.
        if (store.framing.value !== 'user') store.framing.next(store.framing.value);
      }
    });
}
