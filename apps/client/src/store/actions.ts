import { dataBlockSize, type DataBlockStyle, overlap, type PlannedTarget, pointAt, toLonLat } from '@datablock/core';
import type { Plan } from '@datablock/proto';
import { filter, take, takeUntil, timer } from 'rxjs';
import { setOwnFilter } from './filter.ts';
import type { Store } from './store.ts';
import { zoomTower } from './tower.ts';
import type { DrawerName } from './types.ts';

const PIN_GAP_PX = 16;
/** A selected target that has not appeared in the plan within this time is gone. */
const REVEAL_WITHIN_MS = 10_000;

export function targetWithId(plan: Plan | undefined, id: string | undefined): PlannedTarget | undefined {
  if (id === undefined) return undefined;
  for (const target of plan?.targets.values() ?? []) if (target.identity.id === id) return target;
  return undefined;
}

export const setStyle = (store: Store, change: Partial<DataBlockStyle>) =>
  store.choose({ style: { ...store.settings.value.style, ...change } });

export const zoomBy = (store: Store, levels: number) =>
  store.tower.value ? zoomTower(store, levels) : store.move({ zoom: store.view.value.zoom + levels });

export const toggleDrawer = ({ drawer }: Store, name: DrawerName) =>
  drawer.next(drawer.value === name ? undefined : name);

export const toggleRuler = ({ tool }: Store) => tool.next(tool.value === 'ruler' ? 'select' : 'ruler');

export const wantsStreetMap = ({ preferences, serverHello }: Store) =>
  preferences.value.streetMap ?? serverHello.value?.mapStyle !== undefined;

export const toggleStreetMap = (store: Store) => store.prefer({ streetMap: !wantsStreetMap(store) });

export function toggleFollow(store: Store): void {
  const { follow, selected } = store.settings.value;
  store.choose({ follow: follow === selected ? undefined : selected });
}

export function goToTraffic(store: Store): void {
  if (store.tower.value) return;
  store.choose({ follow: undefined });
  store.framing.next('traffic');
}

/** Drops the user's own settings, filter and view, in favour of the profile's and the built-in ones. */
export function resetChoices(store: Store): void {
  store.resets.next();
  setOwnFilter(store, {});
  if (store.tower.value) return;
  store.choose({ follow: undefined });
  store.framing.next('opening');
}

/** Moves the map to a place. It does nothing in the tower view, which turns to the selection by itself. */
export function goTo(store: Store, place: { lon: number; lat: number; zoom?: number }): void {
  if (store.tower.value) return;
  store.choose({ follow: undefined });
  store.move(place);
}

/** Selects a target, which brings it into the plan from anywhere, and goes there unless it is in plain sight. */
export function reveal(store: Store, id: string): void {
  store.choose({ selected: id });
  store.renderState
    .pipe(
      filter((renderState) => targetWithId(renderState?.plan, id) !== undefined),
      take(1),
      takeUntil(store.settings.pipe(filter(({ selected }) => selected !== id))),
      takeUntil(timer(REVEAL_WITHIN_MS)),
    )
    .subscribe((renderState) => {
      const target = targetWithId(renderState?.plan, id);
      if (!renderState || !target) return;
      const drawn = renderState.frame.targets.find((other) => other.target === target);
      const spot = drawn && { left: drawn.x, top: drawn.y, w: 0, h: 0 };
      if (spot && !store.settings.value.covered.some((panel) => overlap(panel, spot))) return;
      const [lon, lat] = toLonLat(...pointAt(target.path, renderState.frame.time));
      goTo(store, { lon, lat });
    });
}

/** Pins the selected label in the direction in which a digit lies from 5 on a keypad. The key 5 releases it. */
export function pinByKeypad(store: Store, key: string): void {
  const digit = Number(key);
  const { selected, style } = store.settings.value;
  const target = targetWithId(store.renderState.value?.plan, selected);
  if (!target) return;
  const [right, down] = [((digit - 1) % 3) - 1, 1 - Math.floor((digit - 1) / 3)];
  const { w, h } = dataBlockSize(target.identity, target.state, style);
  const gap = PIN_GAP_PX / Math.hypot(right, down);
  store.pin(target.identity.id, digit === 5 ? undefined : { x: right * (w / 2 + gap), y: down * (h / 2 + gap) });
}
