/** The tower view's screen is divided, from the top, into rows of labels, sky, ground and compass. */
import { type Box, clamp, HORIZON_DEGREES, type PanoramaViewport } from '@datablock/core';

/** The rows of labels take up to this share of the height above the horizon. */
const ROWS = { share: 0.45, max: 5, gapPx: 5 };
const CLEAR_PX = 12;
const GROUND_PX = { min: 36, share: 0.09 };
const COMPASS_PX = 34;
/** The view keeps off a panel that is this near the top or bottom edge, and within this share of the height. */
const DOCKED = { withinPx: 16, share: 0.25 };

export interface Sky extends PanoramaViewport {
  height: number;
  rows: number;
  /** Returns the y of the bottom of the labels in a row. */
  rowY: (row: number) => number;
  band: Box;
  /** Returns the y of an elevation angle in degrees. */
  y: (elevation: number) => number;
  compassY: number;
}

/** Returns how far docked panels reach in from one edge, where one may be stacked on another. */
function depthOfPanels(panels: Box[], height: number, fromEdge: (panel: Box) => number): number {
  let depth = 0;
  for (const panel of panels.toSorted((a, b) => fromEdge(a) - fromEdge(b))) {
    const [near, far] = [fromEdge(panel), fromEdge(panel) + panel.h];
    if (near <= depth + DOCKED.withinPx && far <= DOCKED.share * height) depth = Math.max(depth, far);
  }
  return depth;
}

/**
 * Most traffic is within a few degrees of the horizon, and the rest may be anywhere up to the zenith. So the scale is
 * even up to a knee and logarithmic beyond. The knee comes down as the view narrows.
 */
function scaleOf(px: number, kneeDegrees: number): (degrees: number) => number {
  return (degrees) => (px * Math.asinh(degrees / kneeDegrees)) / Math.asinh((90 - HORIZON_DEGREES) / kneeDegrees);
}

export function skyOf(viewport: PanoramaViewport, height: number, labelHeight: number, panels: Box[]): Sky {
  const { width, fieldOfView } = viewport;
  const top = depthOfPanels(panels, height, (panel) => panel.top) + CLEAR_PX;
  const foot = depthOfPanels(panels, height, (panel) => height - panel.top - panel.h);
  const compassY = height - foot - COMPASS_PX;
  const ground = Math.max(GROUND_PX.min, GROUND_PX.share * height);
  const horizon = compassY - ground;
  const pitch = labelHeight + ROWS.gapPx;
  const rows = clamp(Math.floor(((horizon - top) * ROWS.share) / pitch), 1, ROWS.max);
  const band = { left: 0, top, w: width, h: rows * pitch };
  const knee = 0.2 * Math.sqrt(fieldOfView);
  const up = scaleOf(Math.max(horizon - top - band.h - CLEAR_PX, 1), knee);
  const down = scaleOf(ground - CLEAR_PX / 2, knee / 4);
  return {
    ...viewport,
    height,
    rows,
    band,
    compassY,
    rowY: (row) => top + band.h - row * pitch,
    y(elevation) {
      const above = elevation - HORIZON_DEGREES;
      return horizon - (above > 0 ? up(above) : down(above));
    },
  };
}
