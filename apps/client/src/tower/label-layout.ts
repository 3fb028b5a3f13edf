import {
  CELL_EM,
  dataBlockSize,
  type DataBlockStyle,
  type DrawnTarget,
  LINE_EM,
  LiveLayout,
  overlap,
  type PlannedTarget,
  type Sighting,
  sitesInGaze,
} from '@datablock/core';
import type { UserSettings } from '../store/types.ts';
import type { Sky } from './sky.ts';

/** On each side of a data block. A leader may touch a label's edge, and this keeps it off the text. */
export const SIDE_PX = 5;
/** As in `9.9 NM`. */
const RANGE_CELLS = 6;
/** Under the text, for the line on which it stands. */
const FOOT_PX = 2;
const LINES = { name: 1, standard: 3, full: 4 };

export type TowerTarget = DrawnTarget & { sighting: Sighting };

/** The range has the last line, which the barest labels do without. */
export const showsRange = ({ detail }: DataBlockStyle) => detail !== 'name';
export const linePitch = ({ textSize }: DataBlockStyle) => Math.round(LINE_EM * textSize);
export const labelHeight = (style: DataBlockStyle) => LINES[style.detail] * linePitch(style) + 2 * FOOT_PX;

function labelWidth({ identity, state }: PlannedTarget, style: DataBlockStyle): number {
  const min = showsRange(style) ? Math.ceil(RANGE_CELLS * CELL_EM * style.textSize) + 2 * FOOT_PX : 0;
  return Math.max(dataBlockSize(identity, state, style).w, min) + 2 * SIDE_PX;
}

/** Turns sightings into places on the screen, frame after frame. */
export class TowerLabelLayout {
  readonly #layout = new LiveLayout();

  /** Far targets come first, so that near ones are drawn over them. `seconds` is any steady clock. */
  arrange(
    sightings: Sighting[],
    sky: Sky,
    { style, covered, mode, maxLabels }: UserSettings,
    seconds: number,
  ): TowerTarget[] {
    const { sites, period } = sitesInGaze(sightings, sky, ({ target }) => labelWidth(target, style));
    const cap = mode === 'declutter' ? maxLabels : undefined;
    const offered = cap === undefined ? sites : sites.toSorted((a, b) => b.weight - a.weight).slice(0, cap);
    const labels = new Map(
      this.#layout.advance(seconds, offered, sky.rows, period).map((label) => [label.site, label]),
    );
    const h = labelHeight(style);

    // With the whole ring in view, what leaves at one edge is already coming in at the other.
    const shifts = period ? [0, -period, period] : [0];
    const drawn = sites.flatMap((site) =>
      shifts.flatMap((shift): TowerTarget | [] => {
        const { sighting, w } = site;
        const x = site.screenX + shift;
        if (x < -w || x > sky.width + w) return [];
        const placed = labels.get(site);
        const box = placed && { left: x + placed.left - site.x, top: sky.rowY(placed.row) - h, w, h };
        const label = box && covered.some((panel) => overlap(panel, box)) ? undefined : box;
        const opacity = label && placed ? placed.opacity : 0;
        return { target: sighting.target, sighting, x, y: sky.y(sighting.elevation), label, opacity };
      }),
    );
    return drawn.sort((a, b) => b.sighting.range - a.sighting.range);
  }
}
