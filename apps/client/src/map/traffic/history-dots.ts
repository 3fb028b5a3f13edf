import { type Kind, KINDS, metresPerUnit, type Viewport, wrap } from '@datablock/core';
import { type Brush, circle, type Paint, shapeOf } from '@datablock/layers';
import type { MapScene } from './scene.ts';
import { isParked } from './symbol-shapes.ts';

/** Dots are one radar sweep apart in time. Far out, the interval doubles until typical traffic spaces them visibly. */
const DOT_INTERVAL_S = { min: 5, max: 160 };
const DOT_SPACING_PX = 3.5;
/** Closer than this, a target's dots would be a smear under its symbol. */
const MIN_DOT_SPACING_PX = 1.75;
/** These typical speeds are in metres a second. */
const USUAL_SPEED: Record<Kind, number> = { aircraft: 200, vessel: 5, vehicle: 8 };
const DOT = shapeOf(circle(1.15), 4);
const DOT_OPACITY = 0.75;
/** Dots fade in this many steps for each interval, which is too fine to see. */
const STEPS = 8;

type DotScene = Pick<
  MapScene,
  'renderState' | 'projection' | 'settings' | 'preferences' | 'targetColors' | 'lists' | 'trails'
>;

const pxPerMetreIn = ({ scale, center }: Viewport) => scale / metresPerUnit(center[1]);

/** History dots are half of all that is drawn and they stand still, so most frames reuse the last frame's. */
export class HistoryDots {
  #inputs: unknown[] = [];
  #paint: Paint | undefined;

  /** Returns the same paint function for as long as the dots are unchanged, so that the surface can cache them. */
  paintFor(scene: DotScene): Paint | undefined {
    const { renderState, projection, settings, preferences, targetColors, trails } = scene;
    const step = Math.floor((trails.now / dotInterval(USUAL_SPEED.aircraft * pxPerMetreIn(projection))) * STEPS);
    const update = renderState.plan.current;
    const inputs = [update, projection.view, settings, preferences, targetColors, trails.answers, step];
    if (inputs.some((input, i) => input !== this.#inputs[i])) this.#paint = (brush) => paintDots(brush, scene);
    this.#inputs = inputs;
    return this.#paint;
  }
}

/** Each dot stays where it was left and fades with age. Each kind shares an interval, so spacing shows speed. */
function paintDots(brush: Brush, { projection, preferences, lists, trails }: DotScene): void {
  const count = preferences.historyDots;
  if (count === 0) return;
  const pxPerMetre = pxPerMetreIn(projection);
  const intervals = Object.fromEntries(KINDS.map((kind) => [kind, dotInterval(USUAL_SPEED[kind] * pxPerMetre)]));
  for (const { drawn, appearance, prominence } of lists.prominent) {
    const { target } = drawn;
    const interval = intervals[target.identity.kind];
    if ((target.state.speed ?? 0) * interval * pxPerMetre < MIN_DOT_SPACING_PX || isParked(target)) continue;
    const { newest, places } = trails.dotsOf(target, interval, count);
    const newestAge = trails.now / interval - newest;
    for (let i = 0; i < count; i++) {
      if (Number.isNaN(places[2 * i])) continue;
      const east = wrap(places[2 * i] - projection.center[0]);
      const south = places[2 * i + 1] - projection.center[1];
      const age = Math.min((newestAge + i) / (count + 2), 1);
      const opacity = DOT_OPACITY * prominence * (1 - age);
      brush.shape(DOT, projection.screenX(east, south), projection.screenY(east, south), 0, appearance.color, opacity);
    }
  }
}

function dotInterval(pxPerSecond: number): number {
  let interval = DOT_INTERVAL_S.min;
  while (interval * pxPerSecond < DOT_SPACING_PX && interval < DOT_INTERVAL_S.max) interval *= 2;
  return interval;
}
