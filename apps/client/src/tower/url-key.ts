import type { State } from '../state/state.ts';
import { FIELD_OF_VIEW, legalTower } from './tower.ts';

/** From the shore of the Dead Sea to above the highest summit, in metres. */
const ELEVATIONS = { least: -500, most: 9000 };

/** `LAT/LON[/AZIMUTH[/FIELD OF VIEW[/ELEVATION]]]` */
export const TOWER_KEY = {
  changes: (state: State) => state.tower,
  read(state: State, text = ''): void {
    const numbers = text.split('/').map((part) => (part === '' ? NaN : Number(part)));
    const [lat, lon, azimuth = 0, fieldOfView = FIELD_OF_VIEW.first, height = NaN] = numbers;
    const elevation = height >= ELEVATIONS.least && height <= ELEVATIONS.most ? height : undefined;
    const isValid = numbers.length >= 2 && numbers.every(Number.isFinite);
    state.tower.next(isValid ? legalTower({ lon, lat, elevation, azimuth, fieldOfView }) : undefined);
  },
  write(state: State): string | undefined {
    if (!state.tower.value) return undefined;
    const { lat, lon, azimuth, fieldOfView, elevation } = state.tower.value;
    const parts = [lat.toFixed(5), lon.toFixed(5), azimuth.toFixed(1), fieldOfView.toFixed(1), elevation?.toFixed(0)];
    return parts.flatMap((part) => (part === undefined ? [] : Number(part))).join('/');
  },
};
