import { clamp, compassDegrees, type LonLat, MAX_LATITUDE, wrap } from '@datablock/core';
import type { State } from '../state/state.ts';

/** Where the user stands and looks. Degrees. */
export interface Tower {
  lon: number;
  lat: number;
  /** Of the ground, in metres above the sea. Left out, it is that of the nearest airport. */
  elevation?: number;
  azimuth: number;
  fieldOfView: number;
}

export const FIELD_OF_VIEW = { least: 5, first: 120, most: 360 };

/** Changes where the user looks, or stands. */
export function look(state: State, change: Partial<Tower>): void {
  if (state.tower.value) state.tower.next(legalTower({ ...state.tower.value, ...change }));
}

export function zoomTower(state: State, levels: number): void {
  if (state.tower.value) look(state, { fieldOfView: state.tower.value.fieldOfView / 2 ** levels });
}

export function standAt(state: State, [lon, lat]: LonLat, elevation?: number): void {
  const { azimuth = 0, fieldOfView = FIELD_OF_VIEW.first } = state.tower.value ?? {};
  state.tower.next(legalTower({ lon, lat, elevation, azimuth, fieldOfView }));
}

/** Stands in the middle of the map, or goes back to the map. */
export function toggleTower(state: State): void {
  if (state.tower.value) state.tower.next(undefined);
  else standAt(state, [state.view.value.lon, state.view.value.lat]);
}

export const legalTower = ({ lon, lat, elevation, azimuth, fieldOfView }: Tower): Tower => ({
  lon: Math.abs(lon) > 180 ? wrap(lon, 360) : lon,
  lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
  elevation,
  azimuth: compassDegrees(azimuth),
  fieldOfView: clamp(fieldOfView, FIELD_OF_VIEW.least, FIELD_OF_VIEW.most),
});
