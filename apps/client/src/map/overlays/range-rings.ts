import { destination, metresPerUnit, type Point, toLonLat, toWorld } from '@datablock/core';
import { shapeOf } from '@datablock/layers';
import { paintCurve } from '../../drawing/strokes.ts';
import { DISPLAY_DISTANCES } from '../../ui/format.ts';
import { captionOf } from '../basemap/captions.ts';
import type { Painter } from '../traffic/scene.ts';

const MIN_SPACING_PX = 70;
const MAX_RINGS = 8;
/** Rings stop at this radius, because one half way round the world would not look like a ring. */
const WIDEST_M = 5_000_000;
const STEP_DEGREES = 3;
const CENTRE = shapeOf('M-4 0H4M0-4V4', 10, 1);

function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((step) => step * decade >= value) ?? 10);
}

/** Paints rings of true range around the selected target, or else around the middle of the screen. */
export const paintRings: Painter = (brush, { frame, projection, preferences, settings, captions, theme }) => {
  if (!preferences.rangeRings) return;
  const { width, height, bearing } = frame.view;
  const selected = frame.targets.find(({ target }) => target.identity.id === settings.selected);
  const { x, y } = selected ?? { x: width / 2, y: height / 2 };
  if (!selected) brush.shape(CENTRE, x, y, 0, theme.colors.ring, 1);

  const world = projection.toWorld(x, y);
  const centre = toLonLat(...world);
  const unit = DISPLAY_DISTANCES[preferences.distanceUnit];
  const step = roundUp((MIN_SPACING_PX / projection.scale) * (metresPerUnit(world[1]) / unit.size));
  for (let ring = 1; ring <= MAX_RINGS && ring * step * unit.size <= WIDEST_M; ring++) {
    const curve: Point[] = [];
    for (let turn = 0; turn <= 360; turn += STEP_DEGREES)
      curve.push(toWorld(...destination(centre, bearing + turn, ring * step * unit.size)));
    paintCurve(brush, projection, curve, theme.colors.ring, 0.8);
    const caption = captionOf(`${Number((ring * step).toPrecision(6))} ${unit.symbol}`);
    const [topX, topY] = projection.toScreen(...curve[0]);
    captions.write(brush, caption, topX - caption.w / 2, topY - caption.h - 1, theme.colors.airport);
  }
};
