import {
  clamp,
  compassDegrees,
  type LonLat,
  MAX_LATITUDE,
  type Observer,
  RADIANS,
  sightTargets,
  wrap,
} from '@datablock/core';
import type { Store } from './store.ts';
import type { Tower } from './types.ts';

export const FIELD_OF_VIEW = { min: 5, first: 120, max: 360 };

export function updateTower(store: Store, change: Partial<Tower>): void {
  if (store.tower.value) store.tower.next(clampTower({ ...store.tower.value, ...change }));
}

export function zoomTower(store: Store, levels: number): void {
  if (store.tower.value) updateTower(store, { fieldOfView: store.tower.value.fieldOfView / 2 ** levels });
}

export function openTowerAt(store: Store, [lon, lat]: LonLat, elevation?: number): void {
  const azimuth = busiestDirection(store, { lon, lat, elevation: elevation ?? 0 });
  const { fieldOfView = FIELD_OF_VIEW.first } = store.tower.value ?? {};
  store.choose({ follow: undefined });
  store.tower.next(clampTower({ lon, lat, elevation, azimuth, fieldOfView }));
}

/** Returns the azimuth in which most of the known traffic lies, or north if there is none. */
function busiestDirection(store: Store, observer: Observer): number {
  const renderState = store.renderState.value;
  let [east, north] = [0, 0];
  for (const { azimuth, weight } of sightTargets(
    renderState?.plan.targets.values() ?? [],
    renderState?.frame.time ?? 0,
    observer,
  )) {
    east += weight * Math.sin(azimuth * RADIANS);
    north += weight * Math.cos(azimuth * RADIANS);
  }
  return Math.round(Math.atan2(east, north) / RADIANS);
}

export function toggleTower(store: Store): void {
  const { lon, lat } = store.renderState.value?.frame.view ?? store.view.value;
  if (store.tower.value) store.tower.next(undefined);
  else openTowerAt(store, [lon, lat]);
}

export const clampTower = ({ lon, lat, elevation, azimuth, fieldOfView }: Tower): Tower => ({
  lon: Math.abs(lon) > 180 ? wrap(lon, 360) : lon,
  lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
  elevation,
  azimuth: compassDegrees(azimuth),
  fieldOfView: clamp(fieldOfView, FIELD_OF_VIEW.min, FIELD_OF_VIEW.max),
});
