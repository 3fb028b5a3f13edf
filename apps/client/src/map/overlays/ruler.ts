import {
  clamp,
  destination,
  type Frame,
  type Point,
  pointAt,
  rangeAndBearing,
  toLonLat,
  toWorld,
  Viewport,
} from '@datablock/core';
import { circle, shapeOf } from '@datablock/layers';
import { paintCurve } from '../../drawing/strokes.ts';
import { targetWithId } from '../../store/actions.ts';
import type { RenderState } from '../../store/types.ts';
import { degreesText, distanceText } from '../../ui/format.ts';
import { targetAt } from '../traffic/pick.ts';
import type { MapScene, Painter } from '../traffic/scene.ts';

const SEGMENTS = 48;
const END = shapeOf(circle(4), 12, 1.25);
const READING_OFFSET_PX = 14;

/** A ruler's end is in world units. With an `id` it moves with that target, and stays where that was last seen. */
interface End {
  place: Point;
  id?: string;
}

export class Ruler {
  /** The ruler's reading is a DOM element, so that a screen reader can read it aloud. */
  readonly reading = Object.assign(document.createElement('output'), { className: 'reading', hidden: true });
  #ends: End[] = [];

  clear(): void {
    this.#ends = [];
  }

  click(frame: Frame, at: Point, byTouch: boolean): void {
    if (this.#ends.length === 2) this.clear();
    this.#ends.push(endAt(frame, at, byTouch));
  }

  /** Returns the ruler's ends. Until the second end is set, it follows the mouse. */
  ends({ plan }: RenderState, frame: Frame, mouse: Point | undefined): Point[] {
    const ends = this.#ends.length === 1 && mouse ? [this.#ends[0], endAt(frame, mouse, false)] : this.#ends;
    for (const end of ends) {
      const target = targetWithId(plan, end.id);
      if (target) end.place = pointAt(target.path, frame.time);
    }
    return ends.map(({ place }) => place);
  }

  showReading({ ruler, projection, preferences, settings }: MapScene): void {
    const { reading } = this;
    if (reading.hidden !== ruler.length < 2) reading.hidden = ruler.length < 2;
    if (ruler.length < 2) return;
    const { range, bearing } = rangeAndBearing(toLonLat(...ruler[0]), toLonLat(...ruler[1]));
    const text = `${distanceText(range, { ...settings.style, ...preferences })} ${degreesText(bearing)}`;
    if (reading.value !== text) reading.value = text;
    const [x, y] = projection.toScreen(...ruler[1]);
    const { width, height } = projection.view;
    const left = clamp(x + READING_OFFSET_PX, 0, width - reading.offsetWidth);
    const top = clamp(y + READING_OFFSET_PX, 0, height - reading.offsetHeight);
    reading.style.translate = `${Math.round(left)}px ${Math.round(top)}px`;
  }
}

function endAt(frame: Frame, at: Point, byTouch: boolean): End {
  return { place: new Viewport(frame.view).toWorld(...at), id: targetAt(frame, ...at, byTouch)?.target.identity.id };
}

/** The ruler is drawn along the great circle, which is what it measures. */
export const paintRuler: Painter = (brush, { ruler, projection, theme }) => {
  for (const end of ruler) brush.shape(END, ...projection.toScreen(...end), 0, theme.colors.label, 1);
  if (ruler.length < 2) return;
  const from = toLonLat(...ruler[0]);
  const { range, bearing } = rangeAndBearing(from, toLonLat(...ruler[1]));
  const curve = Array.from({ length: SEGMENTS + 1 }, (_, i) =>
    toWorld(...destination(from, bearing, (range * i) / SEGMENTS)),
  );
  paintCurve(brush, projection, curve, theme.colors.label, 0.8);
};
