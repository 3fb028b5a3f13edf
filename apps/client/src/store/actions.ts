/** What the user can do both by a control and by a key. */
import {
  dataBlockSize,
  type DataBlockStyle,
  DEFAULT_SETTINGS,
  type Filter,
  overlap,
  type PlannedTarget,
  pointAt,
  toLonLat,
} from '@datablock/core';
import type { Plan } from '@datablock/proto';
import { filter, take, takeUntil, timer } from 'rxjs';
import type { Store } from './store.ts';
import { zoomTower } from './tower.ts';
import type { DrawerName } from './types.ts';

/** Between a target and the label that a key has pinned. */
const PIN_GAP_PX = 16;
/** A target that has not reached the plan by then is gone. */
const REVEAL_WITHIN_MS = 10_000;

export function targetWithId(plan: Plan | undefined, id: string | undefined): PlannedTarget | undefined {
  if (id === undefined) return undefined;
  for (const target of plan?.targets.values() ?? []) if (target.identity.id === id) return target;
  return undefined;
}

export const setFilter = (state: Store, change: Partial<Filter>) =>
  state.choose({ filter: { ...state.settings.value.filter, ...change } });

export const clearFilter = (state: Store) => state.choose({ filter: DEFAULT_SETTINGS.filter });

export const setStyle = (state: Store, change: Partial<DataBlockStyle>) =>
  state.choose({ style: { ...state.settings.value.style, ...change } });

export const zoomBy = (state: Store, levels: number) =>
  state.tower.value ? zoomTower(state, levels) : state.move({ zoom: state.view.value.zoom + levels });

export const toggleDrawer = ({ drawer }: Store, name: DrawerName) =>
  drawer.next(drawer.value === name ? undefined : name);

export const toggleRuler = ({ tool }: Store) => tool.next(tool.value === 'ruler' ? 'select' : 'ruler');

export const toggleStreetMap = (state: Store) => state.prefer({ streetMap: !state.preferences.value.streetMap });

export function toggleFollow(state: Store): void {
  const { follow, selected } = state.settings.value;
  state.choose({ follow: follow === selected ? undefined : selected });
}

export function goToTraffic(state: Store): void {
  if (state.tower.value) return;
  state.choose({ follow: undefined });
  state.framing.next('traffic');
}

/** The tower stays where it stands, and turns to what is selected. */
export function goTo(state: Store, place: { lon: number; lat: number; zoom?: number }): void {
  if (state.tower.value) return;
  state.choose({ follow: undefined });
  state.move(place);
}

/** Selects a target, which brings it into the plan from anywhere, and goes there unless it is in plain sight. */
export function reveal(state: Store, id: string): void {
  state.choose({ selected: id });
  state.picture
    .pipe(
      filter((picture) => targetWithId(picture?.plan, id) !== undefined),
      take(1),
      takeUntil(state.settings.pipe(filter(({ selected }) => selected !== id))),
      takeUntil(timer(REVEAL_WITHIN_MS)),
    )
    .subscribe((picture) => {
      const target = targetWithId(picture?.plan, id);
      if (!picture || !target) return;
      const drawn = picture.frame.targets.find((other) => other.target === target);
      const spot = drawn && { left: drawn.x, top: drawn.y, w: 0, h: 0 };
      if (spot && !state.settings.value.covered.some((panel) => overlap(panel, spot))) return;
      const [lon, lat] = toLonLat(...pointAt(target.path, picture.frame.time));
      goTo(state, { lon, lat });
    });
}

/** Pins the selected label where `digit` lies from 5 on a numeric keypad. 5 itself releases it. */
export function pinByKeypad(state: Store, digit: number): void {
  const { selected, style } = state.settings.value;
  const target = targetWithId(state.picture.value?.plan, selected);
  if (!target) return;
  const [right, down] = [((digit - 1) % 3) - 1, 1 - Math.floor((digit - 1) / 3)];
  const { w, h } = dataBlockSize(target.identity, target.state, style);
  const gap = PIN_GAP_PX / Math.hypot(right, down);
  state.pin(target.identity.id, digit === 5 ? undefined : { x: right * (w / 2 + gap), y: down * (h / 2 + gap) });
}

export const isFiltering = ({ hiddenKinds, hideGround, minAltitude, maxAltitude }: Filter) =>
  hiddenKinds.length > 0 || hideGround || minAltitude !== undefined || maxAltitude !== undefined;
