/**
 * deck.gl's controller pans, zooms and rotates. This module keeps from it the gestures that are meant for a label, and
 * amends the others where its stock handling falls short.
 */
import { type Point, wrap } from '@datablock/core';
import type { DeckProps, MapView } from '@deck.gl/core';
import type { Surface } from '../../drawing/surface.ts';
import { prefersReducedMotion } from '../../store/easing.ts';
import { KEY_ROTATE_DEGREES } from '../../store/rotation.ts';
import type { Camera } from './camera.ts';
import { controlCamera, type ControllerEvent, type EventFilter } from './controller.ts';

type GestureEvent = Extract<ControllerEvent, { velocity: number }>;
type ScrollEvent = Extract<ControllerEvent, { type: 'wheel' }>;

export interface GestureHandlers {
  hover(at: Point | undefined): void;
  tap(at: Point, byTouch: boolean): void;
  /** Returns whether it handled the double tap. If not, the map zooms in. */
  doubleTap(at: Point): boolean;
  /** Returns a function that drags what is at this point, or undefined if a drag should pan the map. */
  grab(at: Point, byTouch: boolean): ((to: Point) => void) | undefined;
}

/** A Deck takes these props only when it is made. */
export const GESTURE_PROPS: DeckProps<MapView> = {
  eventRecognizerOptions: {
    // Two fingers pinch from the moment that both are down, and never tilt the map.
    pinch: { threshold: -1 },
    multipan: { threshold: Infinity },
    // A double click may be as slow as operating systems allow, and a second tap is not aimed exactly.
    dblclick: { time: 500, interval: 500, posThreshold: 20 },
  },
};

/** A press that moves no further than this is a tap. */
const SLOP_PX = { mouse: 4, touch: 10 };
/** A pointer that has rested this long when it lifts does not throw the map. */
const REST_MS = 100;
const KEY_PAN_PX = 100;
const KEY_PANS: Partial<Record<string, Point>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

interface Press {
  /** The finger that stays after a pinch starts from wherever it next moves. */
  from: Point | undefined;
  slop: number;
  drag: ((to: Point) => void) | undefined;
  isTap: boolean;
  movedAt?: number;
}

const pointOf = ({ clientX, clientY }: MouseEvent): Point => [clientX, clientY];
const centreOf = ({ offsetCenter: { x, y } }: GestureEvent): Point => [x, y];

/** The element holds the surface and must fill the window, because measuring it would force a layout at each move. */
export function listenForGestures(element: HTMLElement, surface: Surface, camera: Camera, handlers: GestureHandlers) {
  let press: Press | undefined;
  let twist = new Twist();
  const wheel = new Wheel();

  function pan(event: GestureEvent): ControllerEvent[] {
    if (!press) return [];
    const [to, { timeStamp }] = [centreOf(event), event.srcEvent];
    const [x, y] = (press.from ??= to);
    const starts = press.movedAt === undefined;
    if (event.type === 'panend') {
      const coasts = timeStamp - (press.movedAt ?? 0) < REST_MS && !prefersReducedMotion();
      return starts || press.drag ? [] : [{ ...event, velocity: coasts ? event.velocity : 0 }];
    }
    if (starts && Math.hypot(to[0] - x, to[1] - y) <= press.slop) return [];
    Object.assign(press, { isTap: false, movedAt: timeStamp });
    press.drag?.(to);
    const move = { ...event, type: 'panmove' };
    if (!starts) return press.drag ? [] : [move];
    handlers.hover(undefined);
    element.classList.add('dragging');
    if (press.drag) return [];
    if (camera.following && !rotates(event.srcEvent)) camera.pan(0, 0);
    // The controller would start where the drag was recognised, and the map would slip under the pointer.
    return [{ ...event, type: 'panstart', offsetCenter: { x, y } }, move];
  }

  function pinch(event: GestureEvent): ControllerEvent[] {
    if (event.type === 'pinchstart') twist = new Twist();
    // Fingers never lift together, and the last one of a pinch must not end a follow.
    press = camera.following ? undefined : { from: undefined, slop: SLOP_PX.touch, drag: undefined, isTap: false };
    return [camera.rotate ? twist.filter(event) : event];
  }

  const filter: EventFilter = (event) => {
    if (event.type === 'wheel') return wheel.filter(event as ScrollEvent);
    const gesture = event as GestureEvent;
    if (event.type === 'dblclick') return { events: handlers.doubleTap(centreOf(gesture)) ? [] : [event] };
    return {
      events: event.type.startsWith('pan') ? pan(gesture) : event.type.startsWith('pinch') ? pinch(gesture) : [],
    };
  };
  surface.deck.subscribe((deck) => deck && controlCamera(deck, camera, filter));

  element.addEventListener('pointerdown', (event) => {
    if (!event.isPrimary) return;
    const [from, byTouch] = [pointOf(event), event.pointerType === 'touch'];
    const isTap = event.button === 0;
    const drag = isTap && !rotates(event) ? handlers.grab(from, byTouch) : undefined;
    press = { from, slop: SLOP_PX[byTouch ? 'touch' : 'mouse'], drag, isTap };
    // A drag that leaves the canvas must not point at the panels that it crosses.
    (event.target as Element).setPointerCapture(event.pointerId);
  });
  // deck.gl's own click would come half a second late, since it waits to see whether it becomes a double click.
  element.addEventListener('pointerup', (event) => {
    if (press?.isTap) handlers.tap(pointOf(event), event.pointerType === 'touch');
  });
  element.addEventListener('lostpointercapture', () => {
    if (press) press.isTap = false;
    element.classList.remove('dragging');
  });
  element.addEventListener('pointermove', (event) => {
    if (event.buttons === 0) handlers.hover(event.pointerType === 'touch' ? undefined : pointOf(event));
  });
  element.addEventListener('pointerleave', () => handlers.hover(undefined));
  if (camera.rotate) element.addEventListener('contextmenu', (event) => event.preventDefault());
  element.addEventListener('keydown', (event) => moveByKey(camera, event));
}

/** This is the controller's rule for a drag that rotates the map. */
const rotates = (event: MouseEvent | TouchEvent) =>
  event.ctrlKey || event.shiftKey || event.altKey || event.metaKey || ('buttons' in event && event.buttons === 2);

/** The controller's keys would take the browser's own shortcuts, and lose part of each step when a key repeats. */
function moveByKey(camera: Camera, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  // The keypad's arrows do not pan, because they pin labels.
  const pan = event.code.startsWith('Numpad') ? undefined : KEY_PANS[event.key];
  if (!pan) return;
  if (event.shiftKey && camera.rotate && pan[0]) camera.rotate(-pan[0] * KEY_ROTATE_DEGREES);
  else camera.pan(pan[0] * KEY_PAN_PX, pan[1] * KEY_PAN_PX);
  event.preventDefault();
}

/** The controller spreads a step of the wheel evenly over this time. */
const WHEEL_MS = 250;
/** Smaller steps than this come from a touchpad, which is smooth already. */
const NOTCH_PX = 40;
/** A touchpad's pinch arrives as a wheel with Control. This factor makes the map grow as the fingers part. */
const PINCH_GAIN = 2;

/** The controller drops what is left of a step when the next one comes, so a wheel spun fast would zoom little. */
class Wheel {
  #last = { delta: 0, at: 0 };

  filter(event: ScrollEvent): ReturnType<EventFilter> {
    const at = performance.now();
    const isInstant = Math.abs(event.delta) < NOTCH_PX || prefersReducedMotion();
    const left = this.#last.delta * Math.max(1 - (at - this.#last.at) / WHEEL_MS, 0);
    const delta = left + event.delta * (event.srcEvent.ctrlKey ? PINCH_GAIN : 1);
    this.#last = { delta: isInstant ? 0 : delta, at };
    return { events: [{ ...event, delta }], isInstant };
  }
}

const TWIST_SLOP = { degrees: 12, zoomLevels: 0.3 };

/** No pinch or twist is pure, and the controller would rotate the map with every pinch. This gives both a threshold. */
class Twist {
  #phase: 'pinching' | 'twisting' | 'both' = 'pinching';
  #slack = 0;
  #last: GestureEvent | undefined;
  readonly #passed = { scale: 1, rotation: 0 };

  filter(event: GestureEvent): GestureEvent {
    const last = this.#last ?? event;
    const [growth, degrees] = [event.scale / last.scale, wrap(event.rotation - last.rotation, 360)];
    this.#last = event;
    // The zoom is held during a twist, because zooming would discard the labels' active ranges.
    if (this.#phase !== 'twisting') this.#passed.scale *= growth;
    if (this.#phase !== 'pinching') this.#passed.rotation += degrees;
    this.#slack +=
      this.#phase === 'pinching' ? degrees / TWIST_SLOP.degrees : Math.log2(growth) / TWIST_SLOP.zoomLevels;
    if (Math.abs(this.#slack) > 1) [this.#phase, this.#slack] = [this.#phase === 'pinching' ? 'twisting' : 'both', 0];
    return { ...event, ...this.#passed };
  }
}
