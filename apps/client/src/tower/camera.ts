import { type Point, wrap } from '@datablock/core';
import { animationFrames, map, type Subscription, takeWhile } from 'rxjs';
import { reducedMotion } from '../map/input/camera.ts';
import type { Store } from '../store/store.ts';
import { look, zoomTower } from '../store/tower.ts';

/** How long an eased zoom and a turn to a target take. */
const EASE_MS = { zoom: 160, turn: 400 };

/** The ways in which gestures change the gaze. Points are pixels on the screen. */
export class TowerCamera {
  readonly #state: Store;
  readonly #element: HTMLElement;
  #turning: Subscription | undefined;

  constructor(state: Store, element: HTMLElement) {
    this.#state = state;
    this.#element = element;
  }

  get following(): boolean {
    return this.#state.settings.value.follow !== undefined;
  }

  /** Every elevation is always in sight, so only the sideways part counts. */
  pan(right: number): void {
    if (right === 0) return;
    this.#turning?.unsubscribe();
    if (this.following) this.#state.choose({ follow: undefined });
    this.#turn(-right * this.#degreesPerPx());
  }

  /** What is under `at` stays there. */
  zoom(levels: number, at?: Point): void {
    const before = this.#degreesPerPx();
    zoomTower(this.#state, levels);
    if (at && !this.following) this.#turn((at[0] - this.#element.clientWidth / 2) * (before - this.#degreesPerPx()));
  }

  easeZoom(levels: number, at?: Point): void {
    inSteps(EASE_MS.zoom, (share) => this.zoom(share * levels, at));
  }

  face(azimuth: number): void {
    const degrees = wrap(azimuth - (this.#state.tower.value?.azimuth ?? azimuth), 360);
    this.#turning?.unsubscribe();
    this.#turning = inSteps(EASE_MS.turn, (share) => this.#turn(share * degrees));
  }

  #turn(degrees: number): void {
    look(this.#state, { azimuth: (this.#state.tower.value?.azimuth ?? 0) + degrees });
  }

  #degreesPerPx(): number {
    return (this.#state.tower.value?.fieldOfView ?? 0) / this.#element.clientWidth;
  }
}

/** Hands out shares that add up to 1, the larger ones first. */
function inSteps(ms: number, take: (share: number) => void): Subscription {
  let done = 0;
  return animationFrames()
    .pipe(
      map(({ elapsed }) => (reducedMotion.matches ? 1 : 1 - Math.max(1 - elapsed / ms, 0) ** 3)),
      takeWhile((reached) => reached < 1, true),
    )
    .subscribe((reached) => {
      take(reached - done);
      done = reached;
    });
}
