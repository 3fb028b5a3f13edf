import { WORLD_PX_AT_ZOOM_0, wrap } from '@datablock/core';
import type { MapViewState } from '@deck.gl/core';
import type { Subscription } from 'rxjs';
import type { Camera } from '../map/input/camera.ts';
import { easeOut } from '../store/easing.ts';
import type { Store } from '../store/store.ts';
import { FIELD_OF_VIEW, updateTower } from '../store/tower.ts';

const FACE_MS = 400;

/** To the controller, the horizon is the equator of a map: both are a ring of 360 degrees, drawn at an even scale. */
export class TowerCamera implements Camera {
  readonly #store: Store;
  readonly #element: HTMLElement;
  #turning: Subscription | undefined;

  constructor(store: Store, element: HTMLElement) {
    this.#store = store;
    this.#element = element;
  }

  get following(): boolean {
    return this.#store.settings.value.follow !== undefined;
  }

  get viewState(): MapViewState {
    const { azimuth = 0, fieldOfView = FIELD_OF_VIEW.first } = this.#store.tower.value ?? {};
    const [zoom, minZoom, maxZoom] = [fieldOfView, FIELD_OF_VIEW.max, FIELD_OF_VIEW.min].map((degrees) =>
      Math.log2(this.#degreesAtZoom0() / degrees),
    );
    return { longitude: azimuth, latitude: 0, zoom, minZoom, maxZoom };
  }

  move({ longitude, zoom }: MapViewState, from: MapViewState): void {
    this.#turning?.unsubscribe();
    if (zoom !== from.zoom) updateTower(this.#store, { fieldOfView: this.#degreesAtZoom0() / 2 ** zoom });
    if (!this.following) updateTower(this.#store, { azimuth: longitude });
  }

  pan(right: number, down: number): void {
    if (right === 0 && down !== 0) return;
    this.#turning?.unsubscribe();
    if (this.following) this.#store.choose({ follow: undefined });
    this.#turn((-right * (this.#store.tower.value?.fieldOfView ?? 0)) / this.#element.clientWidth);
  }

  face(azimuth: number): void {
    const degrees = wrap(azimuth - (this.#store.tower.value?.azimuth ?? azimuth), 360);
    this.#turning?.unsubscribe();
    let before = 1;
    this.#turning = easeOut(FACE_MS, 3).subscribe((left) => {
      this.#turn((before - left) * degrees);
      before = left;
    });
  }

  #turn(degrees: number): void {
    updateTower(this.#store, { azimuth: (this.#store.tower.value?.azimuth ?? 0) + degrees });
  }

  #degreesAtZoom0(): number {
    return (360 * Math.max(this.#element.clientWidth, 1)) / WORLD_PX_AT_ZOOM_0;
  }
}
