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

export const FIELD_OF_VIEW = { least: 5, first: 120, most: 360 };

/** Changes where the user looks, or stands. */
export function look(state: Store, change: Partial<Tower>): void {
  if (state.tower.value) state.tower.next(legalTower({ ...state.tower.value, ...change }));
}

export function zoomTower(state: Store, levels: number): void {
  if (state.tower.value) look(state, { fieldOfView: state.tower.value.fieldOfView / 2 ** levels });
}

export function standAt(state: Store, [lon, lat]: LonLat, elevation?: number): void {
  const azimuth = busiestDirection(state, { lon, lat, elevation: elevation ?? 0 });
  const { fieldOfView = FIELD_OF_VIEW.first } = state.tower.value ?? {};
  state.choose({ follow: undefined });
  state.tower.next(legalTower({ lon, lat, elevation, azimuth, fieldOfView }));
}

/** Where most of the traffic that the page knows of is. North if there is none. */
function busiestDirection(state: Store, stand: Observer): number {
  const picture = state.picture.value;
  let [east, north] = [0, 0];
  for (const { azimuth, weight } of sightTargets(
    picture?.plan.targets.values() ?? [],
    picture?.frame.time ?? 0,
    stand,
  )) {
    east += weight * Math.sin(azimuth * RADIANS);
    north += weight * Math.cos(azimuth * RADIANS);
  }
  return Math.round(Math.atan2(east, north) / RADIANS);
}

/** Stands in the middle of the map, or goes back to the map. */
export function toggleTower(state: Store): void {
  const { lon, lat } = state.picture.value?.frame.view ?? state.view.value;
  if (state.tower.value) state.tower.next(undefined);
  else standAt(state, [lon, lat]);
}

export const legalTower = ({ lon, lat, elevation, azimuth, fieldOfView }: Tower): Tower => ({
  lon: Math.abs(lon) > 180 ? wrap(lon, 360) : lon,
  lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
  elevation,
  azimuth: compassDegrees(azimuth),
  fieldOfView: clamp(fieldOfView, FIELD_OF_VIEW.least, FIELD_OF_VIEW.most),
});
