import { type Point, wrap } from '@datablock/core';
import type { Subscription } from 'rxjs';
import { easeOut } from '../store/easing.ts';
import type { Store } from '../store/store.ts';
import { updateTower, zoomTower } from '../store/tower.ts';

const FACE_MS = 400;

export class TowerCamera {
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

  pan(right: number): void {
    if (right === 0) return;
    this.#turning?.unsubscribe();
    if (this.following) this.#store.choose({ follow: undefined });
    this.#turn(-right * this.#degreesPerPx());
  }

  zoom(levels: number, at?: Point): void {
    const before = this.#degreesPerPx();
    zoomTower(this.#store, levels);
    if (at && !this.following) this.#turn((at[0] - this.#element.clientWidth / 2) * (before - this.#degreesPerPx()));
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

  #degreesPerPx(): number {
    return (this.#store.tower.value?.fieldOfView ?? 0) / this.#element.clientWidth;
  }
}
