import { clamp, MAX_ZOOM, type Point, toLonLat, type View, Viewport } from '@datablock/core';
import { rotateBy } from '../../store/rotation.ts';
import type { Store } from '../../store/store.ts';

export class MapCamera {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  get following(): boolean {
    return this.#store.settings.value.follow !== undefined;
  }

  /** Panning ends any following of a target, and goes on from where the view has got to. */
  pan(right: number, down: number): void {
    if (this.following) this.#store.choose({ follow: undefined });
    this.#store.move(panned(this.#store.view.value, right, down));
  }

  /** Adds to the bearing. The followed target, or else the point `about`, stays where it is on screen. */
  rotate(degrees: number, about?: Point): void {
    const before = this.#store.view.value;
    rotateBy(this.#store, degrees);
    if (!about || this.following) return;
    const [x, y] = new Viewport(this.#store.view.value).toScreen(...new Viewport(before).toWorld(...about));
    this.pan(about[0] - x, about[1] - y);
  }

  /** Adds zoom levels. The followed target, or else the point `about`, stays where it is on screen. */
  zoom(by: number, about?: Point): void {
    const view = this.#store.view.value;
    const zoom = clamp(view.zoom + by, 0, MAX_ZOOM);
    const growth = about && !this.following ? 2 ** (zoom - view.zoom) - 1 : 0;
    const [x, y] = about ?? [0, 0];
    const zoomed = { ...view, zoom };
    this.#store.move(growth ? panned(zoomed, (view.width / 2 - x) * growth, (view.height / 2 - y) * growth) : zoomed);
  }
}

function panned(view: View, right: number, down: number): View {
  const [lon, lat] = toLonLat(...new Viewport(view).toWorld(view.width / 2 - right, view.height / 2 - down));
  return { ...view, lon, lat };
}
