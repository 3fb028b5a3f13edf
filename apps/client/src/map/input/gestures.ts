/** This module turns mouse, touch and key events into camera moves and calls to handlers. */
import { type Point, RADIANS, wrap } from '@datablock/core';
import type { Subscription } from 'rxjs';
import { easeOut } from '../../store/easing.ts';
import { KEY_ROTATE_DEGREES } from '../../store/rotation.ts';
import type { MapCamera } from './camera.ts';

/** A press that moves no further than this is a tap. */
const SLOP_PX = { mouse: 4, touch: 10 };
/** This much scrolling zooms one level. A touchpad's pinch arrives as a wheel with Control, in smaller steps. */
const WHEEL_PX = { scroll: 200, pinch: 60 };
/** A WheelEvent's deltaMode indexes these sizes of a pixel, a line and a page. */
const WHEEL_UNIT_PX = [1, 33, 400];
/** A rotating drag adds this much bearing for each pixel that it goes to the right. */
const DRAG_ROTATE_DEGREES = 0.5;
const ZOOM_EASE_MS = 160;
const KEY_PAN_PX = 100;
const KEY_PANS: Partial<Record<string, Point>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

type GestureCamera = Pick<MapCamera, 'following' | 'pan' | 'zoom'> & Partial<Pick<MapCamera, 'rotate'>>;

export interface GestureHandlers {
  hover(at: Point | undefined): void;
  tap(at: Point, byTouch: boolean): void;
  /** Returns whether it handled the double tap. If not, the map zooms in. */
  doubleTap(at: Point): boolean;
  /** Returns a function that drags what is at this point, or undefined if a drag should pan the map. */
  grab(at: Point, byTouch: boolean): ((to: Point) => void) | undefined;
}

interface Press {
  byTouch: boolean;
  moved: boolean;
  drag: ((to: Point) => void) | undefined;
  /** A drag with the right button or with Control rotates the map. */
  rotates?: boolean;
  twist?: Twist;
}

const pointOf = ({ clientX, clientY }: MouseEvent): Point => [clientX, clientY];

/** The element must fill the window, because measuring it would force a layout at each move of the mouse. */
export function listenForGestures(element: HTMLElement, camera: GestureCamera, handlers: GestureHandlers): void {
  const easeZoom = easedZoom(camera);
  listenToPointers(element, camera, handlers);

  if (camera.rotate) element.addEventListener('contextmenu', (event) => event.preventDefault());
  element.addEventListener('dblclick', (event) => {
    if (!handlers.doubleTap(pointOf(event))) easeZoom(event.shiftKey ? -1 : 1, pointOf(event));
  });
  element.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const levels = (-event.deltaY * WHEEL_UNIT_PX[event.deltaMode]) / WHEEL_PX[event.ctrlKey ? 'pinch' : 'scroll'];
      easeZoom(Math.sign(levels) * Math.min(Math.abs(levels), 1), pointOf(event));
    },
    { passive: false },
  );
  element.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // The keypad's arrows do not pan, because they pin labels.
    const pan = event.code.startsWith('Numpad') ? undefined : KEY_PANS[event.key];
    if (!pan) return;
    if (event.shiftKey && camera.rotate && pan[0]) camera.rotate(-pan[0] * KEY_ROTATE_DEGREES);
    else camera.pan(pan[0] * KEY_PAN_PX, pan[1] * KEY_PAN_PX);
    event.preventDefault();
  });
}

/** Spreads each step of a wheel or double click over a few frames. A new step takes over what is left of the last. */
function easedZoom(camera: GestureCamera): (levels: number, about: Point) => void {
  let easing: Subscription | undefined;
  let remaining = 0;
  return (levels, about) => {
    easing?.unsubscribe();
    const whole = (remaining += levels);
    easing = easeOut(ZOOM_EASE_MS).subscribe((left) => {
      camera.zoom(remaining - whole * left, about);
      remaining = whole * left;
    });
  };
}

function listenToPointers(element: HTMLElement, camera: GestureCamera, handlers: GestureHandlers): void {
  const pointers = new Map<number, Point>();
  let press: Press | undefined;

  element.addEventListener('pointerdown', (event) => {
    const rotates = camera.rotate && (event.button === 2 || (event.button === 0 && event.ctrlKey));
    if (event.button !== 0 && !rotates) return;
    const at = pointOf(event);
    const byTouch = event.pointerType === 'touch';
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at);
    press =
      pointers.size > 1
        ? { byTouch, moved: true, drag: undefined, twist: camera.rotate && new Twist() }
        : { byTouch, moved: false, drag: handlers.grab(at, byTouch), rotates };
  });

  element.addEventListener('pointermove', (event) => {
    const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
    if (!from || !press) return handlers.hover(event.pointerType === 'touch' ? undefined : to);
    if (!press.moved) {
      if (distance(from, to) <= SLOP_PX[press.byTouch ? 'touch' : 'mouse']) return;
      press.moved = true;
      handlers.hover(undefined);
      element.classList.add('dragging');
    }
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, to);
    if (other) pinch(camera, other, from, to, press.twist);
    else if (press.rotates) camera.rotate?.((to[0] - from[0]) * DRAG_ROTATE_DEGREES);
    else if (press.drag) press.drag(to);
    else camera.pan(to[0] - from[0], to[1] - from[1]);
  });

  const release = (event: PointerEvent) => {
    if (!pointers.delete(event.pointerId) || !press) return;
    if (!press.moved && !press.rotates && event.type === 'pointerup') handlers.tap(pointOf(event), press.byTouch);
    // Fingers never lift together, and the last one of a pinch must not end a follow.
    if (pointers.size > 0 && camera.following) press.drag = () => undefined;
    if (pointers.size === 0) element.classList.remove('dragging');
  };
  element.addEventListener('pointerup', release);
  element.addEventListener('pointercancel', release);
  element.addEventListener('pointerleave', () => handlers.hover(undefined));
}

/** Applies the move of one finger of a pinch, while the `other` finger rests. */
function pinch(camera: GestureCamera, other: Point, from: Point, to: Point, twist: Twist | undefined): void {
  const spread = (finger: Point) => Math.max(distance(other, finger), 1);
  const between: Point = [(other[0] + from[0]) / 2, (other[1] + from[1]) / 2];
  const spreading = Math.log2(spread(to) / spread(from));
  const { levels, degrees } = twist?.read(other, from, to, spreading) ?? { levels: spreading, degrees: 0 };
  camera.zoom(levels, between);
  if (degrees) camera.rotate?.(degrees, between);
  if (!camera.following) camera.pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
}

const distance = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);

/** No pinch or twist is pure, so a pinch rotates, and a twist zooms, only beyond these thresholds. */
const SLOP = { degrees: 12, zoomLevels: 0.3 };

class Twist {
  #phase: 'pinching' | 'twisting' | 'both' = 'pinching';
  #slack = 0;

  read(other: Point, from: Point, to: Point, levels: number): { levels: number; degrees: number } {
    const direction = ([x, y]: Point) => Math.atan2(y - other[1], x - other[0]) / RADIANS;
    const degrees = wrap(direction(from) - direction(to), 360);
    if (this.#phase === 'both') return { levels, degrees };
    if (this.#phase === 'pinching') {
      this.#slack += degrees;
      if (Math.abs(this.#slack) > SLOP.degrees) [this.#phase, this.#slack] = ['twisting', 0];
      return { levels, degrees: 0 };
    }
    // The zoom is held during a twist, because zooming would discard the labels' active ranges.
    this.#slack += levels;
    if (Math.abs(this.#slack) > SLOP.zoomLevels) this.#phase = 'both';
    return { levels: 0, degrees };
  }
}
