import { clamp, MAX_ZOOM, type Point, toLonLat, type View, Viewport } from '@datablock/core';
import { animationFrames, map, type Subscription, takeWhile } from 'rxjs';
import { turnBy } from '../../store/rotation.ts';
import type { Store } from '../../store/store.ts';

/** How long an eased zoom takes. */
const EASE_MS = 160;

export const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');

/** The ways in which gestures move the view. Points are pixels on the screen. */
export class MapCamera {
  readonly #state: Store;
  #easing: Subscription | undefined;
  /** What is left of an eased zoom. */
  #zoomToGo = 0;

  constructor(state: Store) {
    this.#state = state;
  }

  get following(): boolean {
    return this.#state.settings.value.follow !== undefined;
  }

  /** Moves the map by so many pixels. It ends a follow where that has got to. */
  pan(right: number, down: number): void {
    if (this.following) this.#state.choose({ follow: undefined });
    this.#state.move(panned(this.#state.view.value, right, down));
  }

  /** Adds to the bearing. Keeps the place at `about` where it is; or the followed target, if there is one. */
  turn(degrees: number, about?: Point): void {
    const before = this.#state.view.value;
    turnBy(this.#state, degrees);
    if (!about || this.following) return;
    const [x, y] = new Viewport(this.#state.view.value).toScreen(...new Viewport(before).toWorld(...about));
    this.pan(about[0] - x, about[1] - y);
  }

  /** Keeps the place at `about` where it is; or the followed target, if there is one. */
  zoom(by: number, about?: Point): void {
    const view = this.#state.view.value;
    const zoom = clamp(view.zoom + by, 0, MAX_ZOOM);
    const growth = about && !this.following ? 2 ** (zoom - view.zoom) - 1 : 0;
    const [x, y] = about ?? [0, 0];
    const zoomed = { ...view, zoom };
    this.#state.move(growth ? panned(zoomed, (view.width / 2 - x) * growth, (view.height / 2 - y) * growth) : zoomed);
  }

  /** The same over a few frames, for gestures that come in steps. */
  easeZoom(by: number, about?: Point): void {
    if (reducedMotion.matches) return this.zoom(by, about);
    this.#easing?.unsubscribe();
    const whole = (this.#zoomToGo += by);
    // Counted from the gesture, so that a slow frame finishes the zoom and does not drag it out.
    const start = performance.now();
    this.#easing = animationFrames()
      .pipe(
        map(() => Math.max(1 - (performance.now() - start) / EASE_MS, 0) ** 2),
        takeWhile((left) => left > 0, true),
      )
      .subscribe((left) => {
        this.zoom(this.#zoomToGo - whole * left, about);
        this.#zoomToGo = whole * left;
      });
  }
}

function panned(view: View, right: number, down: number): View {
  const [lon, lat] = toLonLat(...new Viewport(view).toWorld(view.width / 2 - right, view.height / 2 - down));
  return { ...view, lon, lat };
}
