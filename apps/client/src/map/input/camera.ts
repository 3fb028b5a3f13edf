import { toLonLat, Viewport } from '@datablock/core';
import type { MapViewState } from '@deck.gl/core';
import { viewStateOf } from '../../drawing/canvas.ts';
import { rotateBy } from '../../store/rotation.ts';
import type { Store } from '../../store/store.ts';

/** A camera is what gestures move. It shows itself to deck.gl's controller as the view state of a map. */
export interface Camera {
  readonly viewState: MapViewState;
  readonly following: boolean;
  /** Takes a view state from the controller. A followed target stays where it is on screen. */
  move(to: MapViewState, from: MapViewState): void;
  /** Moves by pixels. That ends any following of a target, and goes on from where the view has got to. */
  pan(right: number, down: number): void;
  rotate?(degrees: number): void;
}

export class MapCamera implements Camera {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  get following(): boolean {
    return this.#store.settings.value.follow !== undefined;
  }

  get viewState(): MapViewState {
    return viewStateOf(this.#store.view.value);
  }

  move({ longitude, latitude, zoom, bearing = 0 }: MapViewState, from: MapViewState): void {
    // Heading up, the bearing that is drawn is not the view's, so only the change of bearing counts.
    if (bearing !== from.bearing) this.rotate(bearing - (from.bearing ?? 0));
    this.#store.move(this.following ? { zoom } : { lon: longitude, lat: latitude, zoom });
  }

  pan(right: number, down: number): void {
    const store = this.#store;
    if (this.following) store.choose({ follow: undefined });
    const view = store.view.value;
    const [lon, lat] = toLonLat(...new Viewport(view).toWorld(view.width / 2 - right, view.height / 2 - down));
    store.move({ lon, lat });
  }

  rotate(degrees: number): void {
    rotateBy(this.#store, degrees);
  }
}
