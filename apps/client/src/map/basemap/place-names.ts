import { type Box, GridIndex, overlap, RADIANS, translate, type Viewport, wrap } from '@datablock/core';
import { type Brush, circle, shapeOf } from '@datablock/layers';
import type { Caption } from '../../drawing/text.ts';
import { legibleColor, type Theme } from '../../store/theme.ts';
import { captionOf, type Captions } from './captions.ts';
import type { Landmark } from './landmarks.ts';

const INDENT_PX = 6;
const PADDING_PX = 4;
/** No mark reaches more than a pixel beyond this box, and a caption keeps that pixel clear. */
const MARK: Box = { left: -3.5, top: -3.5, w: 7, h: 7 };
/** Names are chosen this far beyond the screen, so that a pan changes none on it. */
const MARGIN_PX = 150;
/** Names are capped, because the user's own map may hold any number of points. */
const MAX_NAMES = 600;

/** A place name is a landmark on the screen. An airport or a user's point may show without its caption. */
export interface PlaceName {
  landmark: Landmark;
  caption: Caption | undefined;
  x: number;
  y: number;
  box: Box;
}

/** Chooses the names that fit in a view. `landmarks` are sorted by `minZoom`, and earlier ones get room first. */
export function choosePlaceNames(landmarks: Landmark[], projection: Viewport): PlaceName[] {
  const { view, center, scale } = projection;
  const reach = (Math.hypot(view.width, view.height) / 2 + MARGIN_PX) / scale;
  const screen = { left: -MARGIN_PX, top: -MARGIN_PX, w: view.width + 2 * MARGIN_PX, h: view.height + 2 * MARGIN_PX };
  const taken = new GridIndex<Box>(128);
  const chosen: PlaceName[] = [];
  for (const landmark of landmarks) {
    if (landmark.minZoom > view.zoom || chosen.length === MAX_NAMES) break;
    if (Math.abs(landmark.y - center[1]) > reach || Math.abs(wrap(landmark.x - center[0])) > reach) continue;
    const { kind, name } = landmark;
    const [x, y] = projection.toScreen(landmark.x, landmark.y);
    if (!overlap(screen, { left: x, top: y, w: 0, h: 0 })) continue;
    const caption = captionOf(name);
    const { w, h } = caption;
    const box = { left: kind === 'area' || kind === 'runway' ? x - w / 2 : x + INDENT_PX, top: y - h / 2, w, h };
    if (landmark.outwards !== undefined) {
      const angle = (landmark.outwards - view.bearing) * RADIANS;
      box.left += Math.sin(angle) * (w / 2 + PADDING_PX);
      box.top -= Math.cos(angle) * (h / 2 + PADDING_PX);
    }
    const left = Math.min(box.left, x) - PADDING_PX;
    const room = { left, top: box.top - PADDING_PX, w: box.left + w + PADDING_PX - left, h: h + 2 * PADDING_PX };
    const fits = name !== '' && !taken.some(room, (other) => overlap(room, other));
    if (fits) taken.add(room, room);
    if (fits || kind === 'point' || kind === 'airport')
      chosen.push({ landmark, caption: fits ? caption : undefined, x, y, box });
  }
  return chosen;
}

const STYLES = {
  point: { color: 'ownMap', mark: shapeOf('M0-3.2 3 2.2H-3z', 10, 1) },
  area: { color: 'ownMap', mark: undefined },
  airport: { color: 'airport', mark: shapeOf(`${circle(2.5)}M0-4.2V-2.5M0 4.2V2.5M-4.2 0H-2.5M4.2 0H2.5`, 10, 1) },
  runway: { color: 'muted', mark: undefined },
  vor: { color: 'airport', mark: shapeOf('M-3.6 0-1.8-3.1H1.8L3.6 0 1.8 3.1H-1.8zM-.5 0H.5', 10, 1) },
  dme: { color: 'airport', mark: shapeOf('M-3-3H3V3H-3zM-.5 0H.5', 10, 1) },
  ndb: { color: 'airport', mark: shapeOf(`${circle(3.2)}M-.5 0H.5`, 10, 1) },
  place: { color: 'place', mark: shapeOf(circle(1.25), 4) },
} as const;

type NameScene = { placeNames: PlaceName[]; captions: Captions; theme: Theme };

export function paintPlaceNames(brush: Brush, { placeNames, captions, theme }: NameScene): void {
  for (const { landmark, caption, x, y, box } of placeNames) {
    const { kind } = landmark;
    const { mark } = STYLES[kind];
    const color = landmark.color ? legibleColor(landmark.color, theme, 'text') : theme.colors[STYLES[kind].color];
    const clear = kind === 'place' ? 0 : captions.clearance(translate(MARK, x, y));
    const written = caption ? captions.write(brush, caption, box.left, box.top, color) : 0;
    // A town's dot says nothing without its name.
    const opacity = kind === 'place' ? written : clear;
    if (mark && opacity > 0) brush.shape(mark, x, y, 0, color, opacity);
  }
}
