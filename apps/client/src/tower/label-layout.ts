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
  sitesInViewport,
} from '@datablock/core';
import type { UserSettings } from '../store/types.ts';
import type { Sky } from './sky.ts';

/** A leader may touch a label's edge, and this padding on each side keeps it off the text. */
export const SIDE_PX = 5;
const RANGE_CELLS = 6;
const FOOT_PX = 2;
const LINES = { name: 1, standard: 3, full: 4 };

export type TowerTarget = DrawnTarget & { sighting: Sighting };

/** A label's last line is the target's range, unless labels show only names. */
export const showsRange = ({ detail }: DataBlockStyle) => detail !== 'name';
export const linePitch = ({ textSize }: DataBlockStyle) => Math.round(LINE_EM * textSize);

/** All rows have one height, which must hold the longest of the profile's labels. */
export function labelHeight(style: DataBlockStyle): number {
  const byRule = (style.rules ?? []).map(({ lines = [], short = [] }) =>
    showsRange(style) ? lines.length + 1 : short.length,
  );
  return Math.max(LINES[style.detail], ...byRule) * linePitch(style) + 2 * FOOT_PX;
}

function labelWidth({ identity, state }: PlannedTarget, style: DataBlockStyle): number {
  const min = showsRange(style) ? Math.ceil(RANGE_CELLS * CELL_EM * style.textSize) + 2 * FOOT_PX : 0;
  return Math.max(dataBlockSize(identity, state, style).w, min) + 2 * SIDE_PX;
}

export class TowerLabelLayout {
  readonly #layout = new LiveLayout();

  /** Returns far targets first, so that near ones are drawn over them. `seconds` is any monotonic clock. */
  arrange(sightings: Sighting[], sky: Sky, settings: UserSettings, seconds: number): TowerTarget[] {
    const { style, covered, mode, maxLabels } = settings;
    const { sites, period } = sitesInViewport(sightings, sky, ({ target }) => labelWidth(target, style));
    const cap = mode === 'declutter' ? maxLabels : undefined;
    const offered = cap === undefined ? sites : sites.toSorted((a, b) => b.weight - a.weight).slice(0, cap);
    const labels = new Map(
      this.#layout.advance(seconds, offered, sky.rows, period).map((label) => [label.site, label]),
    );
    const h = labelHeight(style);

    // With all 360 degrees in view, a target that leaves at one edge is also drawn coming in at the other.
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
